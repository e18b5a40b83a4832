#pragma once

#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "model/network.h"
#include "model/parameters.h"

namespace filapol {

/// A state of the protein. In the solver, "state" means the densities of all of them.
struct Species {
  Compartment in{};
  double D{};  ///< may be infinite in the bulk
  double v{};  ///< along the filament, toward the pole

  [[nodiscard]] bool is_well_mixed() const { return std::isinf(D); }
};

/// What every reaction conserves.
struct Protein {
  double amount{};          ///< at one pole: its molecules, or 1 if results are per protein
  std::vector<int> counts;  ///< how many of its molecules each species holds
};

/// What a species holds at the start, evenly within a zone that is measured from the first pole.
/// The amount is that for one pole, and so in a whole rod half of all.
struct Deposit {
  int species{};
  double amount{};
  Zone zone;
};

/// A rate that depends on densities: a formula whose slots are species. See kinetics.h.
using RateLaw = std::shared_ptr<const Formula>;

/// Each direction has the flux  rate × law × zone × the densities of its reactants.
struct Reaction : Stoichiometry {
  Site site{};
  Zone zone;
  double forward{}, backward{};  ///< without any factor 2πr
  /// Null for a constant rate. If the ratio of the two rates is constant, they share one law.
  RateLaw forward_law, backward_law;
  double drive{};  ///< the free energy that a forward step takes from fuel, in k_BT
  bool is_reversible{}, is_balanced{};

  [[nodiscard]] const RateLaw& law(int direction) const {
    return direction > 0 ? forward_law : backward_law;
  }
  [[nodiscard]] bool is_two_way() const { return forward > 0 && backward > 0; }
  [[nodiscard]] bool is_off() const { return forward == 0 && backward == 0; }
  /// Whether the ratio of its rates depends on densities.
  [[nodiscard]] bool varies() const { return is_two_way() && forward_law != backward_law; }
  [[nodiscard]] bool is_first_order() const {
    return reactants.size() == 1 && products.size() == 1 && !forward_law && !backward_law;
  }
};

struct Cycle {
  std::vector<Step> steps;  ///< the first is in no other cycle of the basis, and is taken forward
  /// ln of the forward rates over the backward ones, in k_BT, without their laws. It is infinite if
  /// some steps run one way only, and NaN if such steps oppose each other.
  double affinity{};
  double drive{};  ///< the sum of those of its steps
  bool varies{};   ///< whether one of its steps does, so that it has no single affinity
};

/// A network with a value for each parameter: all that the solvers know of a case.
class Cell : public Geometry {
 public:
  Cell() = default;

  /// The paper's model.
  Cell(const Parameters& p);

  /// `given` holds an entry for each of a declared network's parameters. An empty one follows its
  /// formula, or else is 0. The result may not be admissible.
  Cell(std::shared_ptr<const Network> declared, std::vector<std::optional<double>> given,
       Shape cell_shape, bool is_mirrored);

  /// With another value for one parameter. Formulas that read it follow.
  [[nodiscard]] Cell with(int slot, double value) const;

  /// The positions of the parameters that results list: all but optional ones that are off.
  [[nodiscard]] std::vector<int> slots_in_use() const;

  /// Whether a parameter has its value from a formula.
  [[nodiscard]] bool is_derived(int slot) const { return !paper && !given_[slot]; }

  /// The same cell, in which scans and bleaches see this protein.
  [[nodiscard]] Cell observing(int protein) const;

  /// The rate of a direction, which is 1 for forward and −1 for backward, with any factor 2πr.
  [[nodiscard]] double rate(int reaction, int direction) const;

  [[nodiscard]] bool has(Compartment place) const;

  /// The most that a species could hold at one pole.
  [[nodiscard]] double most_of(int n) const;

  /// The positions of the species in a compartment.
  [[nodiscard]] std::vector<int> species_in(Compartment place) const;

  [[nodiscard]] const ObservableInfo& info(Observable id) const { return network->info(id); }

  bool operator==(const Cell& other) const {
    return shape == other.shape && mirror == other.mirror && observed == other.observed &&
           values == other.values;
  }

  std::shared_ptr<const Network> network;
  std::vector<double> values;       ///< of the network's parameters
  std::optional<Parameters> paper;  ///< the same, if the network is the paper's

  std::vector<Protein> proteins;  ///< one, unless the network declares more
  std::vector<Species> species;
  std::vector<Reaction> reactions;
  std::vector<Cycle> cycles;  ///< a basis, among the reactions that are not off
  std::vector<Deposit> start;
  /// For each species, a density at which to estimate the rates that depend on it. It is all that
  /// the species could hold, spread evenly, until a solution has shown a better one.
  std::vector<double> typical;
  int observed = 0;  ///< the protein that scans and bleaches see

  /// Whether densities and amounts count molecules. If not, they are those of one protein.
  bool counts_molecules = false;
  /// In that case, the number of proteins in the whole cell. At 0, there are no totals and no
  /// exclusion.
  double copies = 0;
  /// How many molecules of the species `crowded` fit on a µm of filament. If it is finite, they
  /// exclude each other there.
  double capacity = std::numeric_limits<double>::infinity();
  int crowded = 0;

 private:
  void evaluate_network();
  void evaluate_proteins();
  void evaluate_start();

  std::vector<std::optional<double>> given_;
};

/// The molecules at one pole for which an amount of 1 stands, or 0 if that is not known.
inline double molecules_per_amount(const Cell& cell) {
  return cell.counts_molecules ? 1 : cell.copies / poles(cell);
}

/// The occupancy θ of the filament, over the density f of the crowded species. In µm.
inline double occupancy_per_density(const Cell& cell) {
  return molecules_per_amount(cell) / cell.capacity;
}

inline bool has_exclusion(const Cell& cell) { return occupancy_per_density(cell) > 0; }

/// Whether it has one protein, and only first-order reactions. Then the steady state is unique.
bool is_first_order(const Cell& cell);

/// Whether any multiple of a steady state is one too, and there are no others.
inline bool is_linear(const Cell& cell) { return is_first_order(cell) && !has_exclusion(cell); }

/// The amount of all proteins at one pole.
double total_amount(const Cell& cell);

bool has_well_mixed_species(const Cell& cell);

/// Whether no species in the bulk has a finite D.
bool is_well_mixed(const Cell& cell);

/// The site of the reactions among the species of one compartment.
inline Site site_in(Compartment place) {
  return std::array{Site::bulk, Site::filament, Site::membrane}.at(std::size_t(place));
}

/// The first and the last position of the coordinate of a site's zones.
std::array<double, 2> extent_of(Site site, const Geometry& g);

}  // namespace filapol

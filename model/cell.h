#pragma once

#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "model/network.h"
#include "model/parameters.h"
#include "model/spanning_forest.h"

namespace filapol {

/// A state of the protein. In the solver, "state" means the densities of all of them.
struct Species {
  Compartment in{};
  double D{};  ///< may be infinite in the bulk
  double v{};  ///< along the filament, toward the pole

  [[nodiscard]] bool is_well_mixed() const { return std::isinf(D); }
};

/// One direction of a reaction. Its flux, per size of its site, is rate × zone × the density of
/// `from`.
struct Transition {
  int reaction{}, sign{};  ///< as in a Step
  int from{}, to{};
  Site site{};
  Zone zone;
  double rate{};
};

/// A first-order reaction between two species.
struct Reaction {
  int from{}, to{};
  Site site{};
  Zone zone;
  double forward{}, backward{};  ///< as a case states them, without any factor 2πr
  double drive{};                ///< the free energy that a forward step takes from fuel, in k_BT

  [[nodiscard]] bool is_two_way() const { return forward > 0 && backward > 0; }
  [[nodiscard]] bool is_off() const { return forward == 0 && backward == 0; }
};

struct Cycle {
  std::vector<Step> steps;  ///< the first is in no other cycle of the basis, and is taken forward
  /// ln of the forward rates over the backward ones, in k_BT. It is infinite if some steps run one
  /// way only, and NaN if such steps oppose each other.
  double affinity{};
  double drive{};  ///< the sum of those of its steps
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
       Shape cell_shape);

  /// With another value for one parameter. Formulas that read it follow.
  [[nodiscard]] Cell with(int slot, double value) const;

  /// The positions of the parameters that results list: all but optional ones that are off.
  [[nodiscard]] std::vector<int> slots_in_use() const;

  /// Whether a parameter has its value from a formula.
  [[nodiscard]] bool is_derived(int slot) const { return !paper && !given_[slot]; }

  /// The direction of a reaction that has this sign. Its rate includes the factor 2πr, if it leads
  /// onto the filament.
  [[nodiscard]] Transition transition(Step step) const;

  /// Those with a rate above 0.
  [[nodiscard]] std::vector<Transition> transitions() const;

  [[nodiscard]] bool has(Compartment place) const { return network->has(place); }

  /// The positions of the species in a compartment.
  [[nodiscard]] std::vector<int> species_in(Compartment place) const;

  [[nodiscard]] const ObservableInfo& info(Observable id) const { return network->info(id); }

  bool operator==(const Cell& other) const {
    return shape == other.shape && values == other.values;
  }

  std::shared_ptr<const Network> network;
  std::vector<double> values;       ///< of the network's parameters
  std::optional<Parameters> paper;  ///< the same, if the network is the paper's

  std::vector<Species> species;
  std::vector<Reaction> reactions;
  std::vector<Cycle> cycles;  ///< a basis, among the reactions that are not off

  /// The number of proteins in the whole cell. At 0, there are no totals and no exclusion.
  double copies = 0;
  /// How many proteins fit on a µm of filament. If it is finite, they exclude each other there.
  double capacity = std::numeric_limits<double>::infinity();

 private:
  void evaluate_network();

  std::vector<std::optional<double>> given_;
};

/// The occupancy θ of the filament, over its density per protein f. In µm.
inline double occupancy_per_density(const Cell& cell) {
  return cell.copies / poles(cell) / cell.capacity;
}

inline bool has_exclusion(const Cell& cell) { return occupancy_per_density(cell) > 0; }

/// Whether the equations are linear. Then any multiple of a steady state is one too.
inline bool is_linear(const Cell& cell) { return !has_exclusion(cell); }

bool has_well_mixed_species(const Cell& cell);

/// Whether no species in the bulk has a finite D.
bool is_well_mixed(const Cell& cell);

/// The first and the last position of the coordinate of a site's zones.
std::array<double, 2> extent_of(Site site, const Geometry& g);

}  // namespace filapol

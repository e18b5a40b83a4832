#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "mesh/mesh.h"
#include "solver/scheme/fluxes.h"
#include "solver/scheme/layout.h"
#include "solver/scheme/scaling.h"

namespace filapol {

/// A density that lacks the cell's symmetry is a sum of harmonics, each of which evolves by itself
/// if the equations are linear. Only the symmetric one holds any protein. The others average to
/// zero, and fade as if through sinks.
struct Harmonic {
  /// n, if the angle round the axis enters as sin nφ. That adds the loss rate D n²/s². The filament
  /// has no angle, so above 0 its densities stay zero, whatever it takes from the others.
  int order = 0;
  /// Whether it changes sign at a rod's mirror plane. Then the bulk and the membrane are 0 there.
  bool odd = false;

  bool operator==(const Harmonic&) const = default;
};

/// n²/s² at a radial node. On the axis itself, it is high enough to hold a density at zero.
inline double angular_wavenumber_squared(int order, const Axis& s, int j) {
  const double wavenumber = order / (s.nodes[j] > 0 ? s.nodes[j] : 1e-8 * s.nodes[1]);
  return wavenumber * wavenumber;
}

/// The steady crowd among which a few labelled molecules move: see tracer.h.
struct Background {
  /// For each reaction, forward and then backward, a factor on its rate at each `site_number`. A
  /// direction whose rate is constant has none.
  std::vector<std::array<std::vector<double>, 2>> factors;
  std::vector<double> occupancy;  ///< θ in each row, if the crowded species is hindered
};

/// Vertex-centred finite volumes, second order at any Péclet number, for the density c of each
/// species of a cell:
///
///     ∂t c = D ∇²c + v ∂z c + what its reactions bring, less what they take.
///
/// A reaction on a wall is a boundary condition for the bulk, and one at the tip for the filament
/// and the membrane. The scheme is nothing but a list of fluxes, each of which takes from some
/// volumes what it gives to others, so it conserves every protein by construction. The residual,
/// the Jacobian and the observables are all read off that one list: see residual_jacobian.h,
/// measure.h and docs/method.md.
///
/// An instance never changes. It holds the linear fluxes that touch the volumes of one process, and
/// flux_lists.h adds the nonlinear ones at a state. Nothing here communicates.
class Discretisation {
 public:
  /// How a reaction enters the scheme.
  enum class Treatment {
    exchange,   ///< an Exchange at each node of the bulk or the membrane, made as it is visited
    binding,    ///< within the local solution of a species on the filament
    listed,     ///< any other linear one: a Turnover at each node
    nonlinear,  ///< the same, but at a state
  };

  /// A nonlinear cell needs a single process.
  Discretisation(const Cell& cell, Mesh mesh, Part part = {}, Harmonic harmonic = {},
                 std::optional<Scaling> scaling = {},
                 std::shared_ptr<const Background> background = {});

  /// The same for another harmonic, on one process. Of nonlinear equations, only the Jacobian at a
  /// symmetric state then has a meaning.
  [[nodiscard]] Discretisation in(Harmonic harmonic) const {
    return {cell_, mesh_, {}, harmonic, scaling_, background_};
  }

  [[nodiscard]] const Cell& cell() const { return cell_; }
  [[nodiscard]] const Mesh& mesh() const { return mesh_; }
  [[nodiscard]] const Axis& membrane() const { return membrane_; }
  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] const Scaling& scaling() const { return scaling_; }
  [[nodiscard]] const Background* background() const { return background_.get(); }

  /// The density that a value of 1 stands for in a species.
  [[nodiscard]] double scale(int species) const { return scaling_.densities[species]; }

  /// That of a species in row i, at radial node j.
  [[nodiscard]] double density(const State& x, int species, int i, int j) const {
    return scale(species) * x.density(layout_.at(species, i, j));
  }

  /// The occupancy θ in a row, in a state or else in the background. It may be 0.
  [[nodiscard]] double occupancy(const State& x, int i) const;

  [[nodiscard]] Compartment compartment_of(Index i) const {
    return cell_.species[layout_.species_of(i)].in;
  }

  [[nodiscard]] bool is_linear() const { return linear_; }
  [[nodiscard]] Harmonic harmonic() const { return harmonic_; }
  [[nodiscard]] Treatment treatment(int reaction) const { return reactions_[reaction].treatment; }

  /// A loss rate so high that it holds a density at zero to rounding, if the harmonic is odd.
  [[nodiscard]] double mirror_loss_rate() const { return harmonic_.odd ? absorption_ : 0; }

  /// The harmonic's loss rate for a species at a node.
  [[nodiscard]] double loss_rate(int species, int i, int j) const;

  // The linear fluxes, in four parts. The first three are those of the half whose pole has this
  // row. That of the bulk is inlined, since its loops would otherwise reload pointers.
  template <class Visit>
  void for_each_flux_of_cap(int pole, Visit&& visit) const;
  template <class Visit>
  [[gnu::always_inline]] inline void for_each_flux_of_bulk(int pole, Visit&& visit) const;
  template <class Visit>
  void for_each_flux_of_side(int pole, Visit&& visit) const;
  [[nodiscard]] const FluxList& listed() const { return listed_; }

  /// Calls visit(i, j, size within the zone) for each node of this process at which a reaction
  /// happens. The corner of a rod's membrane comes twice, and so does the middle of a whole rod.
  template <class Visit>
  void for_each_site(int reaction, Visit&& visit) const;

  /// Numbers those nodes, from 0.
  [[nodiscard]] int site_number(int reaction, int i, int j) const {
    if (cell_.reactions[reaction].site == Site::bulk) return i * layout_.radial_nodes() + j;
    return i + j + (i < layout_.axial_nodes() ? 0 : layout_.radial_nodes());
  }

  /// A first-order reaction at one of them, without exclusion.
  [[nodiscard]] Exchange exchange_at(int reaction, int i, int j, double size) const;

  /// Calls visit(species, Index, size) for each volume of this process. A size is a length on the
  /// filament, an area on the membrane and a volume in the bulk.
  template <class Visit>
  void for_each_volume(Visit&& visit) const;

  /// Calls visit(Index, what the harmonic loses there per unit time, for a value of 1).
  template <class Visit>
  void for_each_sink(Visit&& visit) const;

 private:
  /// A reaction on this mesh.
  struct MeshedReaction {
    Treatment treatment{};
    /// If it is of first order: for a site of size 1, and between species instead of unknowns.
    Exchange unit;
    /// The size of each volume along z and along s, weighted by the zone where that applies.
    std::vector<double> axial_sizes, radial_sizes;
  };

  [[nodiscard]] Treatment treatment_for(int reaction) const;
  [[nodiscard]] MeshedReaction on_mesh(int reaction) const;

  [[nodiscard]] Exchange placed(const Exchange& unit, int i, int j, double size) const {
    return {{unit.process, layout_.at(unit.from, i, j), layout_.at(unit.to, i, j), unit.work},
            size * unit.forward,
            size * unit.backward,
            size * unit.at_equilibrium};
  }

  // These call `visit` as `for_each_site` does, for the sites in one part of a half.
  template <class Visit>
  void for_each_site_of_cap(int reaction, int pole, Visit&& visit) const;
  template <class Visit>
  [[gnu::always_inline]] inline void for_each_site_of_bulk(int reaction, int pole,
                                                           Visit&& visit) const;
  template <class Visit>
  void for_each_site_of_side(int reaction, int pole, Visit&& visit) const;

  Cell cell_;
  Mesh mesh_;
  Axis membrane_;
  Layout layout_;
  Scaling scaling_;
  std::shared_ptr<const Background> background_;
  bool linear_;
  Harmonic harmonic_;
  double absorption_;
  std::vector<MeshedReaction> reactions_;
  FluxList listed_;
};

template <class Visit>
void Discretisation::for_each_flux_of_cap(int pole, Visit&& visit) const {
  const Axis& s = mesh_.s;
  for (const int n : layout_.on_membrane()) {
    const double diffusion = cell_.species[n].D * scale(n);
    for (int j = 0; layout_.owns_cap() && j < s.intervals(); ++j)
      visit(Face{{{false, n}, layout_.at(n, pole, j), layout_.at(n, pole, j + 1)},
                 diffusion * s.conductances[j]});
  }
  for (int n = 0; n < std::ssize(reactions_); ++n) {
    if (treatment(n) != Treatment::exchange) continue;
    for_each_site_of_cap(
        n, pole, [&](int i, int j, double size) { visit(placed(reactions_[n].unit, i, j, size)); });
  }
}

template <class Visit>
void Discretisation::for_each_flux_of_bulk(int pole, Visit&& visit) const {
  const auto& [z, s] = mesh_;
  for (const int n : layout_.diffusing_in_bulk()) {
    const Process process{false, n};
    const double D = cell_.species[n].D * scale(n);
    for (const int i : layout_.rows().indices()) {
      const double diffusion = D * z.sizes[i];
      const Index row = layout_.at(n, pole + i, 0);
      for (int j = 0; j < s.intervals(); ++j)
        visit(Face{{process, row + j, row + j + 1}, diffusion * s.conductances[j]});
    }
    for (const int i : layout_.adjacent_intervals().indices()) {
      const double diffusion = D * z.conductances[i];
      const Index row = layout_.at(n, pole + i, 0);
      const Index next_row = layout_.at(n, pole + i + 1, 0);
      for (int j = 0; j <= s.intervals(); ++j)
        visit(Face{{process, row + j, next_row + j}, diffusion * s.sizes[j]});
    }
  }
  for (int n = 0; n < std::ssize(reactions_); ++n) {
    if (treatment(n) != Treatment::exchange) continue;
    for_each_site_of_bulk(
        n, pole, [&](int i, int j, double size) { visit(placed(reactions_[n].unit, i, j, size)); });
  }
}

template <class Visit>
void Discretisation::for_each_flux_of_side(int pole, Visit&& visit) const {
  if (!layout_.has_side()) return;
  const int last = mesh_.s.intervals();
  for (const int n : layout_.on_membrane()) {
    const double diffusion = cell_.species[n].D * scale(n);
    for (const int i : layout_.adjacent_intervals().indices()) {
      visit(Face{{{false, n}, layout_.at(n, pole + i, last), layout_.at(n, pole + i + 1, last)},
                 diffusion * membrane_.conductances[last + i]});
    }
  }
  for (int n = 0; n < std::ssize(reactions_); ++n) {
    if (treatment(n) != Treatment::exchange) continue;
    for_each_site_of_side(
        n, pole, [&](int i, int j, double size) { visit(placed(reactions_[n].unit, i, j, size)); });
  }
}

template <class Visit>
void Discretisation::for_each_site_of_cap(int reaction, int pole, Visit&& visit) const {
  if (cell_.reactions[reaction].site != Site::membrane || !layout_.owns_cap()) return;
  for (int j = 0; j < layout_.radial_nodes(); ++j)
    visit(pole, j, reactions_[reaction].radial_sizes[j]);
}

template <class Visit>
void Discretisation::for_each_site_of_bulk(int reaction, int pole, Visit&& visit) const {
  if (cell_.reactions[reaction].site != Site::bulk) return;
  const auto& [treated, unit, axial_sizes, radial_sizes] = reactions_[reaction];
  for (const int i : layout_.rows().indices()) {
    for (int j = 0; axial_sizes[i] > 0 && j < layout_.radial_nodes(); ++j)
      visit(pole + i, j, axial_sizes[i] * radial_sizes[j]);
  }
}

template <class Visit>
void Discretisation::for_each_site_of_side(int reaction, int pole, Visit&& visit) const {
  if (cell_.reactions[reaction].site != Site::membrane || !layout_.has_side()) return;
  for (const int i : layout_.rows().indices())
    visit(pole + i, mesh_.s.intervals(),
          2 * std::numbers::pi * cell_.R * reactions_[reaction].axial_sizes[i]);
}

template <class Visit>
void Discretisation::for_each_site(int reaction, Visit&& visit) const {
  const Site site = cell_.reactions[reaction].site;
  for (const int pole : layout_.pole_rows()) {
    for_each_site_of_cap(reaction, pole, visit);
    for_each_site_of_bulk(reaction, pole, visit);
    for_each_site_of_side(reaction, pole, visit);
    if (site == Site::tip && layout_.owns_cap()) visit(pole, 0, 1.0);
    if (site != Site::filament) continue;
    for (const int i : layout_.rows().indices())
      visit(pole + i, 0, reactions_[reaction].axial_sizes[i]);
  }
}

template <class Visit>
void Discretisation::for_each_volume(Visit&& visit) const {
  const auto& [z, s] = mesh_;
  for (const int pole : layout_.pole_rows()) {
    for (const int n : layout_.on_membrane()) {
      for (const int k : layout_.membrane_nodes().indices()) {
        if (const int sharers = layout_.sharers_of(pole + std::max(0, k - s.intervals())))
          visit(n, layout_.membrane(n, k, pole), sharers * membrane_.sizes[k]);
      }
    }
    for (const int i : layout_.rows().indices()) {
      for (const int n : layout_.on_filament()) visit(n, layout_.at(n, pole + i, 0), z.sizes[i]);
      const double length = layout_.sharers_of(pole + i) * z.sizes[i];
      if (length == 0) continue;
      for (const int n : layout_.diffusing_in_bulk()) {
        const Index row = layout_.at(n, pole + i, 0);
        for (int j = 0; j <= s.intervals(); ++j) visit(n, row + j, length * s.sizes[j]);
      }
    }
  }
  for (const int n : layout_.well_mixed())
    visit(n, layout_.at(n, 0, 0), halves(cell_) * bulk_volume(cell_));
}

template <class Visit>
void Discretisation::for_each_sink(Visit&& visit) const {
  if (harmonic_ == Harmonic{}) return;
  const auto& [z, s] = mesh_;
  for (const int pole : layout_.pole_rows()) {
    for (const int n : layout_.on_membrane()) {
      for (const int k : layout_.membrane_nodes().indices()) {
        const int j = std::min(k, s.intervals());
        visit(layout_.membrane(n, k, pole), membrane_.sizes[k] * scale(n) * loss_rate(n, k - j, j));
      }
    }
    for (const int n : layout_.diffusing_in_bulk()) {
      for (const int i : layout_.rows().indices()) {
        for (int j = 0; j <= s.intervals(); ++j)
          visit(layout_.at(n, pole + i, j),
                z.sizes[i] * s.sizes[j] * scale(n) * loss_rate(n, i, j));
      }
    }
  }
  for (const int n : layout_.well_mixed())
    visit(layout_.at(n, 0, 0), bulk_volume(cell_) * scale(n) * absorption_);
}

inline double Discretisation::loss_rate(int species, int i, int j) const {
  return cell_.species[species].D * angular_wavenumber_squared(harmonic_.order, mesh_.s, j) +
         (i == mesh_.z.intervals() ? mirror_loss_rate() : 0);
}

}  // namespace filapol

#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "mesh/mesh.h"
#include "solver/scheme/filament_interval.h"
#include "solver/scheme/fluxes.h"
#include "solver/scheme/layout.h"
#include "solver/scheme/scaling.h"

namespace filapol {

/// A density that lacks the cell's symmetry is a sum of harmonics, each of which evolves by itself
/// if the equations are linear. Only the symmetric one holds any protein. The others average to
/// zero, and fade as if through sinks.
struct Harmonic {
  /// n, if the angle round the axis enters as sin nφ. That adds the loss rate D n²/s². Above 0, the
  /// filament gives nothing back, since it forgets the angle.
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

/// Vertex-centred finite volumes, second order at any Péclet number, for the density c of each
/// species of a cell:
///
///     ∂t c = D ∇²c + v ∂z c + what its reactions bring, less what they take.
///
/// A reaction on a wall is a boundary condition for the bulk, and one at the tip for the filament
/// and the membrane. The scheme is nothing but a list of fluxes, each of which leaves one volume
/// and enters another, so it conserves protein by construction. The residual, the Jacobian and the
/// observables are all read off that one list: see residual_jacobian.h, measure.h and
/// docs/method.md.
///
/// Each flux is a linear form in a few unknowns. Where the equations are not linear, its weights
/// depend on the state last passed to `freeze_at`, `linearise_at` or `trace_through`.
///
/// An instance holds the fluxes that touch the volumes of one process. Nothing here communicates.
class Discretisation {
 public:
  Discretisation(const Cell& cell, Mesh mesh, Part part = {}, Harmonic harmonic = {},
                 std::optional<Scaling> scaling = {});

  [[nodiscard]] const Cell& cell() const { return cell_; }
  [[nodiscard]] const Mesh& mesh() const { return mesh_; }
  [[nodiscard]] const Axis& membrane() const { return membrane_; }
  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] const Scaling& scaling() const { return scaling_; }

  /// The density that a value of 1 stands for in a species.
  [[nodiscard]] double scale(int species) const { return scaling_.densities[species]; }

  [[nodiscard]] Compartment compartment_of(Index i) const {
    return cell_.species[layout_.species_of(i)].in;
  }

  [[nodiscard]] bool is_linear() const { return linear_; }
  [[nodiscard]] Harmonic harmonic() const { return harmonic_; }

  /// A loss rate so high that it holds a density at zero to rounding, if the harmonic is odd.
  [[nodiscard]] double mirror_loss_rate() const { return harmonic_.odd ? absorption_ : 0; }

  /// The harmonic's loss rate for a species at a node.
  [[nodiscard]] double loss_rate(int species, int i, int j) const;

  // These three do nothing to a linear scheme, and need a single process. `x` holds one protein.

  /// Makes every flux exact at `x`, for the residual.
  void freeze_at(const State& x);

  /// Makes the weights the derivatives at `x`, under the given sources, for the Jacobian.
  void linearise_at(const State& x, const GhostedVector* sources = nullptr);

  /// Makes the scheme the linear one of a few labelled proteins that move among the crowd `x`.
  void trace_through(const State& x);

  /// The occupancy θ at an axial node, in the state last passed to one of those three.
  [[nodiscard]] double occupancy(int i) const { return occupancy_.empty() ? 0 : occupancy_[i]; }

  /// Calls `visit` with each flux. It is inlined, since the loops would otherwise reload pointers.
  template <class Visit>
  [[gnu::always_inline]] inline void for_each_flux(Visit&& visit) const {
    for_each_flux_of_cap_and_bulk(visit);
    for_each_flux_of_side(visit);
    for_each_flux_of_filament(visit);
  }

  template <class Visit>
  [[gnu::always_inline]] inline void for_each_flux_of_cap_and_bulk(Visit&& visit) const;
  template <class Visit>
  void for_each_flux_of_side(Visit&& visit) const;
  /// Each Transfer, and then each Exchange at the tip.
  template <class Visit>
  void for_each_flux_of_filament(Visit&& visit) const {
    for (const Transfer& transfer : transfers_) visit(transfer);
    for (const Exchange& exchange : at_tip_) visit(exchange);
  }

  [[nodiscard]] const std::vector<Transfer>& transfers() const { return transfers_; }

  /// Calls `visit` with an Exchange for each node of this process at which a reaction happens.
  /// Along the filament these are only rough, and the scheme has Transfers in their place.
  template <class Visit>
  void for_each_exchange(int reaction, Visit&& visit) const;

  /// Calls visit(species, Index, size) for each volume of this process. A size is a length on the
  /// filament, an area on the membrane and a volume in the bulk.
  template <class Visit>
  void for_each_volume(Visit&& visit) const;

  /// Calls visit(Index, what the harmonic loses there per unit time, for a value of 1).
  template <class Visit>
  void for_each_sink(Visit&& visit) const;

  /// The parts of ∫ f dz that belong to this process, each with its species.
  [[nodiscard]] const std::vector<std::pair<int, LinearForm>>& filament_amounts() const {
    return amounts_;
  }

 private:
  /// A reaction on this mesh.
  struct MeshedReaction {
    Exchange unit;  ///< for a site of size 1, and between species instead of unknowns
    /// The size of each volume along z and along s, weighted by the zone where that applies.
    std::vector<double> axial_sizes, radial_sizes;
  };

  [[nodiscard]] MeshedReaction on_mesh(int reaction) const;

  [[nodiscard]] Flux flux_at(const Flux& unit, int i, int j) const {
    return {unit.process, layout_.at(unit.from, i, j), layout_.at(unit.to, i, j), unit.work};
  }

  [[nodiscard]] Exchange exchange_at(const Exchange& unit, int i, int j, double size) const {
    return {flux_at(unit, i, j), size * unit.forward, size * unit.backward,
            size * unit.at_equilibrium};
  }

  template <class Visit>
  void for_each_exchange_of_cap_or_bulk(int reaction, Visit&& visit) const;
  template <class Visit>
  void for_each_exchange_of_side(int reaction, Visit&& visit) const;

  void take_occupancy(const State& x);

  /// Rebuilds the fluxes of the filament. `forms_of` maps an IntervalEquation to its IntervalForms.
  template <class FormsOf>
  void list_filament(const FormsOf& forms_of);
  /// Lists the amounts and the bindings of a species on interval i, and returns its flux along
  /// that.
  template <class FormsOf>
  Transfer list_interval(int species, int i, const FormsOf& forms_of);
  void list_conversions(int i);
  [[nodiscard]] Exchange on_interval(int reaction, int i, int end) const;

  Cell cell_;
  Mesh mesh_;
  Axis membrane_;
  Layout layout_;
  Scaling scaling_;
  bool linear_;
  Harmonic harmonic_;
  double absorption_;
  std::vector<MeshedReaction> reactions_;
  std::vector<Transfer> transfers_;
  std::vector<Exchange> at_tip_;
  std::vector<std::pair<int, LinearForm>> amounts_;
  std::vector<double> occupancy_;
};

template <class Visit>
void Discretisation::for_each_flux_of_cap_and_bulk(Visit&& visit) const {
  const auto& [z, s] = mesh_;
  for (const int n : layout_.on_membrane()) {
    const double diffusion = cell_.species[n].D * scale(n);
    for (int j = 0; layout_.owns_cap() && j < s.intervals(); ++j)
      visit(Face{{{false, n}, layout_.at(n, 0, j), layout_.at(n, 0, j + 1)},
                 diffusion * s.conductances[j]});
  }
  for (const int n : layout_.diffusing_in_bulk()) {
    const Process process{false, n};
    const double D = cell_.species[n].D * scale(n);
    for (const int i : layout_.rows().indices()) {
      const double diffusion = D * z.sizes[i];
      const Index row = layout_.at(n, i, 0);
      for (int j = 0; j < s.intervals(); ++j)
        visit(Face{{process, row + j, row + j + 1}, diffusion * s.conductances[j]});
    }
    for (const int i : layout_.adjacent_intervals().indices()) {
      const double diffusion = D * z.conductances[i];
      const Index row = layout_.at(n, i, 0);
      const Index next_row = layout_.at(n, i + 1, 0);
      for (int j = 0; j <= s.intervals(); ++j)
        visit(Face{{process, row + j, next_row + j}, diffusion * s.sizes[j]});
    }
  }
  for (int n = 0; n < std::ssize(reactions_); ++n) for_each_exchange_of_cap_or_bulk(n, visit);
}

template <class Visit>
void Discretisation::for_each_flux_of_side(Visit&& visit) const {
  if (!layout_.has_side()) return;
  const int last = mesh_.s.intervals();
  for (const int n : layout_.on_membrane()) {
    const double diffusion = cell_.species[n].D * scale(n);
    for (const int i : layout_.adjacent_intervals().indices()) {
      visit(Face{{{false, n}, layout_.at(n, i, last), layout_.at(n, i + 1, last)},
                 diffusion * membrane_.conductances[last + i]});
    }
  }
  for (int n = 0; n < std::ssize(reactions_); ++n) for_each_exchange_of_side(n, visit);
}

template <class Visit>
void Discretisation::for_each_exchange_of_cap_or_bulk(int reaction, Visit&& visit) const {
  const auto& [unit, axial_sizes, radial_sizes] = reactions_[reaction];
  const Site site = cell_.reactions[reaction].site;
  if (site == Site::membrane && layout_.owns_cap()) {
    for (int j = 0; j < layout_.radial_nodes(); ++j)
      visit(exchange_at(unit, 0, j, radial_sizes[j]));
  }
  for (int i = layout_.rows().begin; site == Site::bulk && i < layout_.rows().end; ++i) {
    for (int j = 0; axial_sizes[i] > 0 && j < layout_.radial_nodes(); ++j)
      visit(exchange_at(unit, i, j, axial_sizes[i] * radial_sizes[j]));
  }
}

template <class Visit>
void Discretisation::for_each_exchange_of_side(int reaction, Visit&& visit) const {
  if (cell_.reactions[reaction].site != Site::membrane || !layout_.has_side()) return;
  const auto& [unit, axial_sizes, radial_sizes] = reactions_[reaction];
  for (const int i : layout_.rows().indices())
    visit(
        exchange_at(unit, i, mesh_.s.intervals(), 2 * std::numbers::pi * cell_.R * axial_sizes[i]));
}

template <class Visit>
void Discretisation::for_each_exchange(int reaction, Visit&& visit) const {
  for_each_exchange_of_cap_or_bulk(reaction, visit);
  for_each_exchange_of_side(reaction, visit);
  for (const Exchange& exchange : at_tip_) {
    if (exchange.process.subject == reaction) visit(exchange);
  }
  if (cell_.reactions[reaction].site != Site::filament) return;
  const auto& [unit, axial_sizes, radial_sizes] = reactions_[reaction];
  for (const int i : layout_.rows().indices()) visit(exchange_at(unit, i, 0, axial_sizes[i]));
}

template <class Visit>
void Discretisation::for_each_volume(Visit&& visit) const {
  const auto& [z, s] = mesh_;
  for (const int n : layout_.on_membrane()) {
    for (const int k : layout_.membrane_nodes().indices())
      visit(n, layout_.membrane(n, k), membrane_.sizes[k]);
  }
  for (const int i : layout_.rows().indices()) {
    for (const int n : layout_.on_filament()) visit(n, layout_.at(n, i, 0), z.sizes[i]);
    for (const int n : layout_.diffusing_in_bulk()) {
      const Index row = layout_.at(n, i, 0);
      for (int j = 0; j <= s.intervals(); ++j) visit(n, row + j, z.sizes[i] * s.sizes[j]);
    }
  }
  for (const int n : layout_.well_mixed()) visit(n, layout_.at(n, 0, 0), bulk_volume(cell_));
}

template <class Visit>
void Discretisation::for_each_sink(Visit&& visit) const {
  if (harmonic_ == Harmonic{}) return;
  const auto& [z, s] = mesh_;
  for (const int n : layout_.on_membrane()) {
    for (const int k : layout_.membrane_nodes().indices()) {
      const int j = std::min(k, s.intervals());
      visit(layout_.membrane(n, k), membrane_.sizes[k] * scale(n) * loss_rate(n, k - j, j));
    }
  }
  for (const int n : layout_.diffusing_in_bulk()) {
    for (const int i : layout_.rows().indices()) {
      for (int j = 0; j <= s.intervals(); ++j)
        visit(layout_.at(n, i, j), z.sizes[i] * s.sizes[j] * scale(n) * loss_rate(n, i, j));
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

#pragma once

#include <vector>

#include "mesh/mesh.h"
#include "model/parameters.h"
#include "solver/scheme/filament_interval.h"
#include "solver/scheme/fluxes.h"
#include "solver/scheme/layout.h"

namespace filapol {

/// The densities that a scaled unknown of 1 stands for. If `in_balance`, they are the ones in
/// equilibrium with b = 1, which needs every exchange to run both ways, and no exclusion.
struct DensityScales {
  double filament{};
  double membrane{};
  bool in_balance{};
};

/// A density that lacks the cell's symmetry is a sum of harmonics, each of which evolves by itself
/// if the equations are linear. Only the symmetric one holds any protein. The others average to
/// zero, and fade as if through sinks.
struct Harmonic {
  /// n, if the angle round the axis enters as sin nφ. That adds the loss rate D n²/s². Above 0, the
  /// filament gives nothing back, since it forgets the angle.
  int order = 0;
  /// Whether it changes sign at a rod's mirror plane. Then b = m = 0 there.
  bool odd = false;

  bool operator==(const Harmonic&) const = default;
};

/// Vertex-centred finite volumes, second order at any Péclet number, for
///
///     ∂t b = D_B ∇²b
///     ∂t f = ∂z (D_F ∂z f + v_F f) − k_FB f + 2πr u_BF b(r, z)
///     ∂t m = D_M ∇²m − k_MB m + u_BM b(at the wall)
///
/// and the hand-over J = u_FM f(0) − 2πr u_MF m(r). The scheme is nothing but a list of fluxes,
/// each of which leaves one volume and enters another, so it conserves protein by construction.
/// The residual, the Jacobian and the observables are all read off that one list: see
/// residual_jacobian.h, measure.h and docs/method.md.
///
/// Each flux is a linear form in a few unknowns. Where the equations are not linear, its weights
/// depend on the state last passed to `freeze_at`, `linearise_at` or `trace_through`.
///
/// An instance holds the fluxes that touch the volumes of one process. Nothing here communicates.
class Discretisation {
 public:
  Discretisation(const Parameters& p, Mesh mesh, Part part = {}, Harmonic harmonic = {});

  [[nodiscard]] const Parameters& parameters() const { return parameters_; }
  [[nodiscard]] const Mesh& mesh() const { return mesh_; }
  [[nodiscard]] const Axis& membrane() const { return membrane_; }
  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] const DensityScales& scales() const { return scales_; }
  /// The density that a value of 1 stands for in this unknown.
  [[nodiscard]] double scale(Index i) const {
    const Compartment place = layout_.compartment(i);
    if (place == Compartment::bulk) return 1;
    return place == Compartment::filament ? scales_.filament : scales_.membrane;
  }

  [[nodiscard]] bool is_linear() const { return linear_; }

  [[nodiscard]] Harmonic harmonic() const { return harmonic_; }
  /// A loss rate so high that it holds a density at zero to rounding, if the harmonic is odd.
  [[nodiscard]] double mirror_loss_rate() const { return harmonic_.odd ? absorption_ : 0; }
  /// The harmonic's loss rate at radius s and axial node i, for the diffusion constant D.
  [[nodiscard]] double loss_rate(double D, double s, int i) const {
    const double turn = harmonic_.order / s;
    return D * turn * turn + (i == mesh_.z.intervals() ? mirror_loss_rate() : 0);
  }

  // These three do nothing to a linear scheme, and need a single process. `x` holds one protein.

  /// Makes every flux exact at `x`, for the residual.
  void freeze_at(const State& x);
  /// Makes the weights the derivatives at `x`, under the given sources, for the Jacobian.
  void linearise_at(const State& x, const GhostedVector* sources = nullptr);
  /// Makes the scheme the linear one of a few labelled proteins that move among the crowd `x`.
  void trace_through(const State& x);

  /// The occupancy θ at an axial node, in the state last passed to one of those three.
  [[nodiscard]] double occupancy(int i) const { return occupancy_.empty() ? 0 : occupancy_[i]; }

  /// Calls `visit` with each flux: first each Face in the cap and the bulk, which are too many to
  /// store, and then each Transfer. It is inlined, since the loops would otherwise reload pointers.
  template <class Visit>
  [[gnu::always_inline]] inline void for_each_flux(Visit&& visit) const;
  /// The stored fluxes of the filament and the cap, and those of a rod's side wall.
  [[nodiscard]] const std::vector<Transfer>& transfers() const { return transfers_; }
  [[nodiscard]] const std::vector<Transfer>& side_transfers() const { return side_transfers_; }

  /// Calls visit(Index, size) for each volume of this process. A size is a length on the filament,
  /// an area on the membrane and a volume in the bulk.
  template <class Visit>
  void for_each_volume(Visit&& visit) const;

  /// Calls visit(Index, what the harmonic loses there per unit time, for a value of 1).
  template <class Visit>
  void for_each_sink(Visit&& visit) const;

  /// The parts of ∫ f dz that belong to this process.
  [[nodiscard]] const std::vector<LinearForm>& filament_amounts() const { return amounts_; }

 private:
  void take_occupancy(const State& x);
  /// Rebuilds the transfers. `forms_of` maps a FilamentInterval to its IntervalForms.
  template <class FormsOf>
  void list_transfers(const FormsOf& forms_of);
  void list_reactions();
  void list_side_wall();
  [[nodiscard]] Transfer membrane_binding(Index membrane, Index bulk, double area) const;

  Parameters parameters_;
  Mesh mesh_;
  Axis membrane_;
  Layout layout_;
  DensityScales scales_;
  bool linear_;
  Harmonic harmonic_;
  double absorption_;
  std::vector<Transfer> transfers_, side_transfers_;
  std::vector<LinearForm> amounts_;
  std::vector<double> occupancy_;
};

template <class Visit>
void Discretisation::for_each_flux(Visit&& visit) const {
  using enum Process;
  const auto& [z, s] = mesh_;
  for (int j = 0; layout_.owns_cap() && j < s.intervals(); ++j) {
    visit(Face{membrane_diffusion, Layout::cap(j), Layout::cap(j + 1),
               parameters_.D_M * scales_.membrane * s.conductances[j]});
  }
  for (int i = layout_.rows().begin; !layout_.well_mixed() && i < layout_.rows().end; ++i) {
    const double diffusion = parameters_.D_B * z.sizes[i];
    const Index row = layout_.bulk(i, 0);
    for (int j = 0; j < s.intervals(); ++j)
      visit(Face{bulk_diffusion, row + j, row + j + 1, diffusion * s.conductances[j]});
  }
  const Interval intervals = layout_.adjacent_intervals();
  for (int i = intervals.begin; !layout_.well_mixed() && i < intervals.end; ++i) {
    const double diffusion = parameters_.D_B * z.conductances[i];
    const Index row = layout_.bulk(i, 0);
    const Index next_row = layout_.bulk(i + 1, 0);
    for (int j = 0; j <= s.intervals(); ++j)
      visit(Face{bulk_diffusion, row + j, next_row + j, diffusion * s.sizes[j]});
  }
  for (const Transfer& transfer : side_transfers_) visit(transfer);
  for (const Transfer& transfer : transfers_) visit(transfer);
}

template <class Visit>
void Discretisation::for_each_volume(Visit&& visit) const {
  const auto& [z, s] = mesh_;
  for (const int k : layout_.membrane_nodes().indices())
    visit(layout_.membrane(k), membrane_.sizes[k]);
  for (int i = layout_.rows().begin; i < layout_.rows().end; ++i) {
    visit(layout_.filament(i), z.sizes[i]);
    if (layout_.well_mixed()) continue;
    for (int j = 0; j <= s.intervals(); ++j) visit(layout_.bulk(i, j), z.sizes[i] * s.sizes[j]);
  }
  if (layout_.well_mixed()) visit(layout_.bulk(0, 0), bulk_volume(parameters_));
}

template <class Visit>
void Discretisation::for_each_sink(Visit&& visit) const {
  if (harmonic_ == Harmonic{}) return;
  const Parameters& p = parameters_;
  const auto& [z, s] = mesh_;
  for (const int k : layout_.membrane_nodes().indices()) {
    const int j = std::min(k, s.intervals());
    visit(layout_.membrane(k),
          membrane_.sizes[k] * scales_.membrane * loss_rate(p.D_M, s.nodes[j], k - j));
  }
  if (layout_.well_mixed()) return visit(layout_.bulk(0, 0), bulk_volume(p) * absorption_);
  for (const int i : layout_.rows().indices()) {
    for (int j = 0; j <= s.intervals(); ++j)
      visit(layout_.bulk(i, j), z.sizes[i] * s.sizes[j] * loss_rate(p.D_B, s.nodes[j], i));
  }
}

}  // namespace filapol

#pragma once

#include <vector>

#include "mesh/mesh.h"
#include "model/parameters.h"
#include "solver/scheme/filament_interval.h"
#include "solver/scheme/fluxes.h"
#include "solver/scheme/layout.h"

namespace filapol {

/// The densities that a scaled unknown of 1 stands for, when b = 1. They are the ones in balance
/// with the bulk, if every exchange with the bulk runs both ways and nothing is excluded.
struct DensityScales {
  double filament{};
  double membrane{};
  bool in_balance{};
};

/// Vertex-centred finite volumes, second order at any Péclet number, for
///
///     ∂t b = D_B ∇²b
///     ∂t f = ∂z (D_F ∂z f + v_F f) − k_FB f + 2πr u_BF b(r, z)
///     ∂t m = D_M ∇²m − k_MB m + u_BM b(s, 0)
///
/// and the hand-over J = u_FM f(0) − 2πr u_MF m(r). The scheme is nothing but a list of fluxes,
/// each of which leaves one volume and enters another, so it conserves protein by construction.
/// Balances, matrices and observables are all read off that one list. See docs/method.md.
///
/// Exclusion makes the filament's fluxes depend on the state. The list then holds for the state
/// that it has last taken up.
///
/// An instance holds the fluxes that touch the volumes of one process. Nothing here communicates.
class Discretisation {
 public:
  Discretisation(const Parameters& p, Mesh mesh, Part part = {});

  [[nodiscard]] const Parameters& parameters() const { return parameters_; }
  [[nodiscard]] const Mesh& mesh() const { return mesh_; }
  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] const DensityScales& scales() const { return scales_; }
  /// The density that a value of 1 stands for in this unknown.
  [[nodiscard]] double scale(Index i) const {
    const Compartment place = layout_.compartment(i);
    if (place == Compartment::bulk) return 1;
    return place == Compartment::filament ? scales_.filament : scales_.membrane;
  }

  // These three concern exclusion, on one process, and do nothing without it. `x` holds one
  // protein.

  /// Makes every flux exact at `x`.
  void freeze_at(const State& x);
  /// Makes their derivatives exact too, under the given sources.
  void linearise_at(const State& x, const GhostedVector* sources = nullptr);
  /// Makes the fluxes those of a few labelled proteins among the crowd `x`, which are linear.
  void trace_through(const State& x);

  /// θ at an axial node, in the state last taken up.
  [[nodiscard]] double occupancy(int i) const { return occupancy_.empty() ? 0 : occupancy_[i]; }

  /// Calls visit(Face) for each face within the bulk or the membrane.
  template <class Visit>
  void for_each_face(Visit&& visit) const;

  /// Calls visit(Index, size) for each volume of this process. A size is a length on the filament,
  /// an area on the membrane and a volume in the bulk.
  template <class Visit>
  void for_each_volume(Visit&& visit) const;

  /// Calls visit(Transfer) for each of the four groups below.
  template <class Visit>
  void for_each_transfer(Visit&& visit) const;

  /// The mean of j on each of the layout's adjacent intervals.
  [[nodiscard]] const std::vector<Transfer>& filament_faces() const { return filament_faces_; }
  /// From the filament to the bulk.
  [[nodiscard]] const std::vector<Transfer>& filament_exchange() const { return unbinding_; }
  /// From the membrane to the bulk.
  [[nodiscard]] const std::vector<Transfer>& membrane_exchange() const { return falling_; }
  /// J, on the process that owns the membrane.
  [[nodiscard]] const std::vector<Transfer>& hand_over() const { return hand_over_; }
  /// The parts of ∫ f dz that belong to this process.
  [[nodiscard]] const std::vector<LinearForm>& filament_amounts() const { return amounts_; }

 private:
  [[nodiscard]] FilamentInterval interval(int i) const;
  void take_occupancy(const State& x);

  /// `forms_of` takes the number of an interval.
  template <class FormsOf>
  void set_filament(const FormsOf& forms_of);
  void set_hand_over();

  Parameters parameters_;
  Mesh mesh_;
  Layout layout_;
  DensityScales scales_;
  std::vector<Transfer> filament_faces_;
  std::vector<Transfer> unbinding_;
  std::vector<Transfer> falling_;
  std::vector<Transfer> hand_over_;
  std::vector<LinearForm> amounts_;
  std::vector<double> occupancy_;
};

template <class Visit>
void Discretisation::for_each_face(Visit&& visit) const {
  const auto& [z, s] = mesh_;
  if (layout_.owns_membrane()) {
    const double diffusion = parameters_.D_M * scales_.membrane;
    for (int j = 0; j < s.intervals(); ++j) {
      visit(Face{Layout::membrane(j), Layout::membrane(j + 1), diffusion * s.conductances[j]});
    }
  }
  if (layout_.well_mixed()) return;
  for (int i = layout_.rows().begin; i < layout_.rows().end; ++i) {
    const double diffusion = parameters_.D_B * z.sizes[i];
    const Index row = layout_.bulk(i, 0);
    for (int j = 0; j < s.intervals(); ++j) {
      visit(Face{row + j, row + j + 1, diffusion * s.conductances[j]});
    }
  }
  const Interval intervals = layout_.adjacent_intervals();
  for (int i = intervals.begin; i < intervals.end; ++i) {
    const double diffusion = parameters_.D_B * z.conductances[i];
    const Index row = layout_.bulk(i, 0);
    const Index next_row = layout_.bulk(i + 1, 0);
    for (int j = 0; j <= s.intervals(); ++j) {
      visit(Face{row + j, next_row + j, diffusion * s.sizes[j]});
    }
  }
}

template <class Visit>
void Discretisation::for_each_volume(Visit&& visit) const {
  const auto& [z, s] = mesh_;
  if (layout_.owns_membrane()) {
    for (int j = 0; j <= s.intervals(); ++j) visit(Layout::membrane(j), s.sizes[j]);
  }
  for (int i = layout_.rows().begin; i < layout_.rows().end; ++i) {
    visit(layout_.filament(i), z.sizes[i]);
    if (layout_.well_mixed()) continue;
    for (int j = 0; j <= s.intervals(); ++j) visit(layout_.bulk(i, j), z.sizes[i] * s.sizes[j]);
  }
  if (layout_.well_mixed()) visit(layout_.bulk(0, 0), bulk_volume(parameters_));
}

template <class Visit>
void Discretisation::for_each_transfer(Visit&& visit) const {
  for (const auto* group : {&filament_faces_, &unbinding_, &falling_, &hand_over_}) {
    for (const Transfer& transfer : *group) visit(transfer);
  }
}

/// For each volume of this process, what leaves it per unit time less what enters. `sources`, if
/// given, holds what is created per unit time and size at every node of the window.
GhostedVector residual(const Discretisation& scheme, const State& x,
                       const GhostedVector* sources = nullptr);

}  // namespace filapol

#pragma once

#include <Eigen/LU>

#include "solver/linear/radial_modes.h"
#include "solver/linear/tridiagonal.h"
#include "solver/scheme/flux_lists.h"

namespace filapol {

/// Whether the cell is of first order, with one species in the bulk, which has a finite D, one on
/// the membrane, and at most one on the filament. The two must unbind, and the membrane's reactions
/// must have no zone.
bool is_separable(const Cell& cell);

/// The inverse of  shift · M + J,  up to rounding, for one process and a cell that `is_separable`.
/// With y for the membrane's cap and the bulk, and f for the filament, the system is
///
///     ⎡ A + E C Eᵀ   E B ⎤ ⎡ y ⎤   ⎡ g ⎤
///     ⎣    D Eᵀ       F  ⎦ ⎣ f ⎦ = ⎣ h ⎦.
///
/// A is separable: see RadialModes. Eᵀ picks the wall s = r, which is m(r) and then b(r, z). The
/// filament F and its couplings B, C and D are tridiagonal along that wall. The side of a rod is a
/// second such chain in f, along the wall s = R, which makes all four block diagonal.
///
/// Eliminating f leaves the Schur complement S = C − B F⁻¹ D on the walls. So y = A⁻¹ (g − E q),
/// where q = S Eᵀ y + B F⁻¹ h is what the chains take from the walls. With the walls' Green's
/// function G = Eᵀ A⁻¹ E, that makes one small dense system,
///
///     (I + S G) q = S Eᵀ A⁻¹ g + B F⁻¹ h.
///
/// This is the capacitance matrix method (Buzbee, Dorr, George & Golub, 1971).
class SeparablePreconditioner {
 public:
  /// Without a shift, the null space is pinned evenly over the bulk's row that holds `pinned`.
  SeparablePreconditioner(const Discretisation& scheme, Index pinned);

  void factorise(const Fluxes& jacobian, double shift);
  [[nodiscard]] GhostedVector apply(const GhostedVector& right_side) const;
  /// `apply` for the sink that pins the null space, which lies in the flat mode alone.
  [[nodiscard]] GhostedVector null_vector() const;

 private:
  enum class Place { inside, wall, chain };

  void assemble_chains(const Fluxes& jacobian, double shift);
  /// S w + B F⁻¹ h, for each column of the walls' densities w and of h.
  template <class Dense>
  [[nodiscard]] Dense schur_product(const Dense& w, Dense h) const;
  /// Solves the system for y = g, given in the radial modes, and f = h.
  [[nodiscard]] GhostedVector solve(RowMatrix y, Eigen::VectorXd f) const;

  Layout layout_;
  RadialModes modes_;
  int rows_;  ///< the rows of y: the cap, and then the bulk's
  int pinned_row_;
  RowMatrix on_walls_;  ///< a row for each wall, with the value there of each mode
  /// The unknown of each entry of f. Entries line up with wall nodes, so a few are unused.
  std::vector<std::optional<Index>> chains_;
  std::vector<std::pair<Place, int>> places_;  ///< each unknown's place, and its index there
  Tridiagonal F_, B_, C_, D_;
  RowMatrix capacitance_;  ///< I + S G, and then the factors of its transpose
  std::optional<Eigen::PartialPivLU<Eigen::Ref<Eigen::MatrixXd>>> factors_;
};

}  // namespace filapol

#pragma once

#include <Eigen/LU>

#include "solver/linear/radial_modes.h"
#include "solver/linear/tridiagonal.h"

namespace filapol {

/// The inverse of  shift · M + J,  up to rounding, for one process and a bulk that is not well
/// mixed. With y for the membrane and the bulk, and f for the filament, the system is
///
///     ⎡ A + E C Eᵀ   E B ⎤ ⎡ y ⎤   ⎡ g ⎤
///     ⎣    D Eᵀ       F  ⎦ ⎣ f ⎦ = ⎣ h ⎦.
///
/// A is separable: see RadialModes. Eᵀ picks the wall s = r, which is m(r) and then b(r, z). The
/// filament F and its couplings B, C and D are tridiagonal along that wall.
///
/// Eliminating f leaves the Schur complement S = C − B F⁻¹ D on the wall. So y = A⁻¹ (g − E q),
/// where q = S Eᵀ y + B F⁻¹ h is what the filament takes from the wall. With the wall's Green's
/// function G = Eᵀ A⁻¹ E, that makes one small dense system,
///
///     (I + S G) q = S Eᵀ A⁻¹ g + B F⁻¹ h.
///
/// This is the capacitance matrix method (Buzbee, Dorr, George & Golub, 1971).
class SeparablePreconditioner {
 public:
  /// Without a shift, the null space is pinned evenly over the bulk's row that holds `pinned`.
  SeparablePreconditioner(const Discretisation& scheme, Index pinned)
      : layout_(scheme.layout()), modes_(scheme.mesh().s), pinned_row_(1 + layout_.row(pinned)) {}

  void factorise(const Discretisation& scheme, double shift);
  [[nodiscard]] GhostedVector apply(const GhostedVector& right_side) const;

 private:
  /// S w + B F⁻¹ h, for each column of the wall's densities w and of h.
  template <class Dense>
  [[nodiscard]] Dense schur_product(const Dense& w, Dense h) const;

  Layout layout_;
  RadialModes modes_;
  int pinned_row_;
  Tridiagonal F_, B_, C_, D_;  ///< f has an idle first entry, so that it is numbered like the wall
  RowMatrix capacitance_;      ///< I + S G, and then the factors of its transpose
  std::optional<Eigen::PartialPivLU<Eigen::Ref<Eigen::MatrixXd>>> factors_;
};

}  // namespace filapol

#pragma once

#include <optional>

#include <Eigen/Core>

#include "solver/transient/dynamics.h"

namespace filapol {

/// A state to follow, and how its errors are measured.
struct Disturbance {
  Eigen::VectorXd start;
  Eigen::VectorXd weights;  ///< ‖x‖² is Σ weights · x². A tolerance is relative to ‖start‖.
  Eigen::VectorXd sizes;  ///< if they are given, it also holds at each node, relative to these
};

/// exp(−t A) x for linear dynamics, A = M⁻¹ J, at every t in a window, from one factorisation.
///
/// This is shift-and-invert Arnoldi (Moret & Novati, 2004; van den Eshof & Hochbruck, 2006). With
/// an orthonormal basis V of the Krylov space of B = σ (σ + A)⁻¹ and x, and H = Vᵀ B V,
///
///     exp(−t A) x ≈ ‖x‖ V exp(−t σ (H⁻¹ − I)) e₁.
///
/// How fast that converges does not depend on the mesh. It is slow for waves that motors carry.
class KrylovWindow {
 public:
  /// The window's end over its start.
  static constexpr double ratio = 256;

  /// Gives nothing if a basis of a reasonable size does not meet the tolerance.
  static std::optional<KrylovWindow> build(Dynamics& dynamics, const Disturbance& disturbance,
                                           double from, double tolerance);

  [[nodiscard]] Eigen::VectorXd at(double time) const { return basis_ * coefficients(time); }

  /// The norm at a time, over that of the start.
  [[nodiscard]] double decay(double time) const { return coefficients(time).norm(); }

  /// Frees the basis. From now on, `at` gives only the product of the state with this probe.
  void keep_only(const Eigen::VectorXd& probe) { basis_ = (probe.transpose() * basis_).eval(); }

 private:
  /// Returns false if LAPACK cannot.
  [[nodiscard]] bool diagonalise(Eigen::MatrixXd hessenberg, double shift);
  [[nodiscard]] Eigen::VectorXd coefficients(double time) const;
  /// The largest that the last few coefficients get within the window, which is about the error.
  [[nodiscard]] double remainder(double from) const;

  Eigen::MatrixXd basis_;  ///< ‖x‖ V
  /// The Ritz values of A, and the eigenvectors of H with e₁ in terms of them. A complex pair has
  /// its real and its imaginary part in two columns.
  Eigen::VectorXcd rates_;
  Eigen::MatrixXd eigenvectors_;
  Eigen::VectorXd amplitudes_;
};

}  // namespace filapol

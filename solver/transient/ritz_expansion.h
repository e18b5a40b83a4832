#pragma once

#include <optional>

#include <Eigen/Core>

namespace filapol {

/// exp(−t σ (H⁻¹ − I)) e₁ at any t, for the Hessenberg matrix H of shift-and-invert Arnoldi with
/// the shift σ. It is a sum over eigenvectors, which loses accuracy if H is far from normal.
class RitzExpansion {
 public:
  /// Gives nothing if LAPACK cannot diagonalise H.
  static std::optional<RitzExpansion> of(Eigen::MatrixXd hessenberg, double shift);

  [[nodiscard]] Eigen::VectorXd at(double time) const;

  /// About how much H would have to change for `at` to be exact. That covers rounding, and the
  /// clamping of modes that would grow.
  [[nodiscard]] double backward_error() const { return backward_error_; }

 private:
  /// The Ritz values of A, and the eigenvectors of H with e₁ in terms of them. A complex pair has
  /// its real and its imaginary part in two columns.
  Eigen::VectorXcd rates_;
  Eigen::MatrixXd eigenvectors_;
  Eigen::VectorXd amplitudes_;
  double backward_error_ = 0;
};

}  // namespace filapol

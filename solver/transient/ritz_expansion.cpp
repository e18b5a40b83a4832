#include "solver/transient/ritz_expansion.h"

#include <complex>
#include <limits>

#include <lapacke.h>

namespace filapol {

std::optional<RitzExpansion> RitzExpansion::of(Eigen::MatrixXd hessenberg, double shift) {
  RitzExpansion expansion;
  auto& [rates, eigenvectors, amplitudes, backward_error] = expansion;
  const int n = int(hessenberg.rows());
  Eigen::VectorXd real(n);
  Eigen::VectorXd imaginary(n);
  eigenvectors.resize(n, n);
  if (LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'V', n, hessenberg.data(), n, real.data(),
                    imaginary.data(), nullptr, 1, eigenvectors.data(), n) != 0)
    return std::nullopt;
  rates.resize(n);
  for (int k = 0; k < n; ++k) {
    // No true mode grows. One that seems to is a rounded stiff mode, or the rounded steady state.
    rates[k] = shift * (1.0 / std::complex(real[k], imaginary[k]) - 1.0);
    if (!(rates[k].real() >= 0)) rates[k].real(real[k] < 0.5 ? INFINITY : 0);
  }
  Eigen::MatrixXd factors = eigenvectors;
  Eigen::VectorXi pivots(n);
  amplitudes = Eigen::VectorXd::Unit(n, 0);
  if (LAPACKE_dgesv(LAPACK_COL_MAJOR, n, 1, factors.data(), n, pivots.data(), amplitudes.data(),
                    n) != 0)
    return std::nullopt;
  for (int k = 0; k < n; ++k) {
    // The eigenvalues of modes that do not grow lie in the disc whose diameter is [0, 1].
    const double outside = std::max(0.0, std::hypot(real[k] - 0.5, imaginary[k]) - 0.5);
    backward_error += std::abs(amplitudes[k]) * (outside + std::numeric_limits<double>::epsilon());
  }
  return expansion;
}

Eigen::VectorXd RitzExpansion::at(double time) const {
  Eigen::VectorXd now = Eigen::VectorXd::Zero(rates_.size());
  for (int k = 0; k < rates_.size(); ++k) {
    if (std::isinf(rates_[k].real())) continue;
    const std::complex<double> factor = std::exp(-time * rates_[k]);
    now[k] += factor.real() * amplitudes_[k];
    // Of a pair, LAPACK lists first the one whose rate has the negative imaginary part.
    if (const double turn = rates_[k].imag(); turn != 0)
      now[k] += factor.imag() * amplitudes_[turn < 0 ? k + 1 : k - 1];
  }
  return eigenvectors_ * now;
}

}  // namespace filapol

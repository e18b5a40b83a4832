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
  Eigen::VectorXd work(11 * n);
  int found = 0;
  if (hessenberg.hasNaN() ||
      LAPACKE_dhseqr_work(LAPACK_COL_MAJOR, 'S', 'I', n, 1, n, hessenberg.data(), n, real.data(),
                          imaginary.data(), eigenvectors.data(), n, work.data(), 11 * n) != 0 ||
      LAPACKE_dtrevc_work(LAPACK_COL_MAJOR, 'R', 'B', nullptr, n, hessenberg.data(), n, nullptr, 1,
                          eigenvectors.data(), n, n, &found, work.data()) != 0)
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
  if (LAPACKE_dgesv_work(LAPACK_COL_MAJOR, n, 1, factors.data(), n, pivots.data(),
                         amplitudes.data(), n) != 0)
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
    if (time * rates_[k].real() > 200) continue;  // lest a product be denormal
    const double turn = -time * rates_[k].imag();
    // Of a pair, LAPACK lists first the one whose rate has the negative imaginary part.
    const double turned = turn == 0 ? amplitudes_[k]
                                    : std::cos(turn) * amplitudes_[k] +
                                          std::sin(turn) * amplitudes_[turn > 0 ? k + 1 : k - 1];
    now[k] = std::exp(-time * rates_[k].real()) * turned;
  }
  return eigenvectors_ * now;
}

}  // namespace filapol

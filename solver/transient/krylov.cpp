#include "solver/transient/krylov.h"

#include <complex>

#include <lapacke.h>

#include "model/groups.h"

namespace filapol {

Eigen::VectorXd chi_squared_weights(const Dynamics& dynamics, const State& start,
                                    const State& steady) {
  const auto masses = as_vector(dynamics.weights());
  return masses.cwiseQuotient(
      as_vector(start.values).cwiseMax(as_vector(steady.values)).cwiseMax(1e-12 / masses.sum()));
}

bool KrylovWindow::diagonalise(Eigen::MatrixXd hessenberg, double shift) {
  const int n = int(hessenberg.rows());
  Eigen::VectorXd real(n);
  Eigen::VectorXd imaginary(n);
  eigenvectors_.resize(n, n);
  if (LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'V', n, hessenberg.data(), n, real.data(),
                    imaginary.data(), nullptr, 1, eigenvectors_.data(), n) != 0)
    return false;
  rates_.resize(n);
  for (int k = 0; k < n; ++k) {
    // Nothing grows. What seems to is rounding, of the stiffest modes or of the steady state.
    rates_[k] = shift * (1.0 / std::complex(real[k], imaginary[k]) - 1.0);
    if (!(rates_[k].real() >= 0)) rates_[k].real(real[k] < 0.5 ? INFINITY : 0);
  }
  Eigen::MatrixXd factors = eigenvectors_;
  Eigen::VectorXi pivots(n);
  amplitudes_ = Eigen::VectorXd::Unit(n, 0);
  return LAPACKE_dgesv(LAPACK_COL_MAJOR, n, 1, factors.data(), n, pivots.data(), amplitudes_.data(),
                       n) == 0;
}

Eigen::VectorXd KrylovWindow::coefficients(double time) const {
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

double KrylovWindow::remainder(double from) const {
  double largest = 0;
  for (int n = 0; n <= 12; ++n) {
    const double size = coefficients(from * std::pow(ratio, n / 12.0)).tail(3).norm();
    largest = std::isnan(size) ? INFINITY : std::max(largest, size);
  }
  return largest;
}

std::optional<KrylovWindow> KrylovWindow::build(Dynamics& dynamics, const Disturbance& disturbance,
                                                double from) {
  const Eigen::VectorXd& start = disturbance.start;
  const Eigen::VectorXd& weights = disturbance.weights;
  const auto norm = [&](const Eigen::VectorXd& v) { return std::sqrt(weights.dot(v.cwiseAbs2())); };
  const double shift = 0.4 / from;  // which needs about the fewest vectors
  dynamics.factorise(as_state(start), shift);

  KrylovWindow window;
  Eigen::MatrixXd& V = window.basis_;
  Eigen::MatrixXd H;
  Eigen::VectorXd next = start;
  for (int size = 0; size < disturbance.most_vectors;) {
    const int wanted = size + std::max(size < 32 ? 16 : 8, size / 4);
    V.conservativeResize(start.size(), wanted);
    H.conservativeResizeLike(Eigen::MatrixXd::Zero(wanted + 1, wanted));
    bool is_invariant = false;
    for (; size < wanted && !is_invariant; ++size) {
      V.col(size) = next / norm(next);
      next = shift * as_vector(dynamics.solve(as_state(V.col(size)).values));
      for (int pass = 0; pass < 2; ++pass) {  // Gram–Schmidt: twice is enough
        const Eigen::VectorXd overlaps =
            V.leftCols(size + 1).transpose() * weights.cwiseProduct(next).eval();
        next.noalias() -= V.leftCols(size + 1) * overlaps;
        H.col(size).head(size + 1) += overlaps;
      }
      H(size + 1, size) = norm(next);
      is_invariant = H(size + 1, size) < 1e-14;
    }
    if (!window.diagonalise(H.topLeftCorner(size, size), shift)) break;
    // A node of little weight, as beside the filament, can be far off within a small norm.
    const auto peak = [&](const Eigen::VectorXd& v, double time) {
      const Eigen::VectorXd state = norm(start) * (V.leftCols(size) * window.coefficients(time));
      return norm(start) * v.cwiseQuotient(disturbance.sizes(state)).cwiseAbs().maxCoeff();
    };
    double error = is_invariant ? 0 : window.remainder(from);
    if (disturbance.sizes && error <= disturbance.negligible())
      error *= peak(V.col(size - 1), from);
    if (!(error <= disturbance.negligible())) continue;
    V.conservativeResize(start.size(), size);
    const Eigen::VectorXd left = window.coefficients(ratio * from);
    window.has_faded_ =
        left.norm() <= disturbance.negligible() &&
        (!disturbance.sizes || peak(V * left, ratio * from) <= disturbance.negligible());
    if (disturbance.probe.size() > 0) V = (disturbance.probe.transpose() * V).eval();
    V *= norm(start);
    return window;
  }
  return std::nullopt;
}

MatrixExponential::MatrixExponential(Dynamics& dynamics, Disturbance disturbance)
    : dynamics_(dynamics), disturbance_(std::move(disturbance)) {
  // Long after all is over, a shift would be too small to make the Jacobian regular.
  disturbance_.first_time =
      std::fmin(disturbance_.first_time, 10 * relaxation_time(dynamics.scheme().parameters()));
}

double MatrixExponential::start_of(int window) const {
  return disturbance_.first_time * std::pow(KrylovWindow::ratio, window);
}

const KrylovWindow* MatrixExponential::window(int number) {
  auto [entry, is_new] = windows_.try_emplace(number);
  std::optional<KrylovWindow>& window = entry->second;
  if (is_new && is_wanted_) window = KrylovWindow::build(dynamics_, disturbance_, start_of(number));
  return window ? &*window : nullptr;
}

std::optional<Eigen::VectorXd> MatrixExponential::at(double time) {
  if (disturbance_.start.isZero(0)) return disturbance_.probed(disturbance_.start);
  const int number = int(std::floor(std::log(time / start_of(0)) / std::log(KrylovWindow::ratio)));
  for (int earlier = 0; earlier < number; ++earlier) {
    if (window(earlier) == nullptr) return std::nullopt;
    if (window(earlier)->has_faded()) return disturbance_.probed(0 * disturbance_.start);
  }
  if (window(number) == nullptr) return std::nullopt;
  return window(number)->at(time);
}

}  // namespace filapol

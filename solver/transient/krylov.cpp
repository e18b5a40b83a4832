#include "solver/transient/krylov.h"

#include <cmath>

namespace filapol {
namespace {

/// The relation  B V = V H + h v eₘᵀ  for B = σ (σ + A)⁻¹, whose V is orthonormal in the norm of a
/// disturbance, and starts from it.
class Arnoldi {
 public:
  Arnoldi(Dynamics& dynamics, const Disturbance& disturbance, double shift)
      : dynamics_(dynamics),
        weights_(disturbance.weights),
        shift_(shift),
        next_(disturbance.start),
        scale_(norm(next_)) {
    dynamics.factorise(as_state(next_), shift);
  }

  [[nodiscard]] int size() const { return size_; }
  /// Whether the basis spans an invariant subspace, which makes the expansion exact.
  [[nodiscard]] bool is_invariant() const { return size_ > 0 && H_(size_, size_ - 1) < 1e-14; }

  void extend_to(int wanted) {
    V_.conservativeResize(next_.size(), wanted);
    H_.conservativeResizeLike(Eigen::MatrixXd::Zero(wanted + 1, wanted));
    for (; size_ < wanted && !is_invariant(); ++size_) {
      V_.col(size_) = next_ / norm(next_);
      next_ = shift_ * as_vector(dynamics_.solve(as_state(V_.col(size_)).values));
      for (int pass = 0; pass < 2; ++pass) {  // Gram–Schmidt: twice is enough
        const Eigen::VectorXd overlaps =
            V_.leftCols(size_ + 1).transpose() * weights_.cwiseProduct(next_).eval();
        next_.noalias() -= V_.leftCols(size_ + 1) * overlaps;
        H_.col(size_).head(size_ + 1) += overlaps;
      }
      H_(size_ + 1, size_) = norm(next_);
    }
  }

  /// The expansion in the first `size` basis vectors.
  [[nodiscard]] std::optional<RitzExpansion> expansion(int size) const {
    return RitzExpansion::of(H_.topLeftCorner(size, size), shift_);
  }
  [[nodiscard]] Eigen::VectorXd state(const Eigen::VectorXd& coefficients) const {
    return scale_ * (V_.leftCols(size_) * coefficients).eval();
  }
  /// ‖x‖ V
  [[nodiscard]] Eigen::MatrixXd take_basis() {
    V_.conservativeResize(V_.rows(), size_);
    return std::move(V_ *= scale_);
  }

 private:
  [[nodiscard]] double norm(const Eigen::VectorXd& v) const {
    return std::sqrt(weights_.dot(v.cwiseAbs2()));
  }

  Dynamics& dynamics_;
  const Eigen::VectorXd& weights_;
  double shift_;
  Eigen::VectorXd next_;
  double scale_;
  Eigen::MatrixXd V_, H_;
  int size_ = 0;
};

/// The norm of some coefficients, or the most that they amount to at a node of the state `beside`.
/// A node of little weight, as at the filament, can be far off within a small norm.
double size_of(const Eigen::VectorXd& coefficients, const Arnoldi& arnoldi,
               const Disturbance& disturbance, const Eigen::VectorXd& beside) {
  if (!disturbance.sizes || coefficients.hasNaN()) return coefficients.norm();
  const Eigen::VectorXd sizes = disturbance.sizes(arnoldi.state(beside));
  return std::max(coefficients.norm(),
                  arnoldi.state(coefficients).cwiseQuotient(sizes).cwiseAbs().maxCoeff());
}

/// Samples `at` over a window, and returns the coefficients with the largest norm.
template <class Coefficients>
Eigen::VectorXd largest_within(double from, const Coefficients& at) {
  Eigen::VectorXd largest = at(from);
  for (int n = 1; n <= 12 && !largest.hasNaN(); ++n) {
    const Eigen::VectorXd now = at(from * std::pow(KrylovWindow::ratio, n / 12.0));
    if (!(now.norm() <= largest.norm())) largest = now;
  }
  return largest;
}

/// The last three coefficients estimate the error, but miss the rounding of the expansion itself.
/// Where that may count, the expansion without them must agree (van den Eshof & Hochbruck, 2006).
bool has_converged(const RitzExpansion& expansion, const Arnoldi& arnoldi,
                   const Disturbance& disturbance, double from) {
  const int fewer = arnoldi.size() - 3;
  const auto is_below = [&](const Eigen::VectorXd& error, double limit) {
    return error.norm() <= limit &&
           size_of(error, arnoldi, disturbance, expansion.at(from)) <= limit;
  };
  const Eigen::VectorXd tail = largest_within(from, [&](double time) {
    Eigen::VectorXd coefficients = expansion.at(time);
    coefficients.head(fewer).setZero();
    return coefficients;
  });
  // What is missing has about the shape of the last vector.
  const Eigen::VectorXd missing = tail.norm() * Eigen::VectorXd::Unit(tail.size(), tail.size() - 1);
  if (!is_below(missing, disturbance.negligible())) return false;
  if (KrylovWindow::ratio * expansion.backward_error() <= disturbance.negligible()) return true;
  const std::optional<RitzExpansion> shorter = arnoldi.expansion(fewer);
  if (!shorter) return false;
  const Eigen::VectorXd disagreement = largest_within(from, [&](double time) {
    Eigen::VectorXd difference = expansion.at(time);
    difference.head(fewer) -= shorter->at(time);
    return difference;
  });
  return is_below(disagreement, disturbance.tolerance);
}

Eigen::MatrixXd outputs_of(Eigen::MatrixXd basis, const Disturbance& disturbance) {
  if (!disturbance.observe) return basis;
  Eigen::MatrixXd outputs(disturbance.observe(disturbance.start).size(), basis.cols());
  for (int n = 0; n < basis.cols(); ++n) outputs.col(n) = disturbance.observe(basis.col(n));
  return outputs;
}

}  // namespace

Eigen::VectorXd chi_squared_weights(const Dynamics& dynamics, const State& start,
                                    const State& steady) {
  const auto masses = as_vector(dynamics.weights());
  const double least = 1e-12 * total_amount(dynamics.scheme().cell()) / masses.sum();
  return masses.cwiseQuotient(
      as_vector(start.values).cwiseMax(as_vector(steady.values)).cwiseMax(least));
}

std::optional<KrylovWindow> KrylovWindow::build(Dynamics& dynamics, const Disturbance& disturbance,
                                                double from) {
  const double shift = 0.4 / from;  // which needs about the fewest vectors
  Arnoldi arnoldi(dynamics, disturbance, shift);
  for (int size = 0; size < disturbance.most_vectors; size = arnoldi.size()) {
    arnoldi.extend_to(size + std::max(size < 32 ? 16 : 8, size / 4));
    std::optional<RitzExpansion> expansion = arnoldi.expansion(arnoldi.size());
    if (!expansion) break;
    if (arnoldi.is_invariant()) {
      if (!(expansion->backward_error() <= disturbance.negligible())) break;
    } else if (!has_converged(*expansion, arnoldi, disturbance, from)) {
      continue;
    }
    // No basis helps where the rounding of the start is too much for a node.
    const Eigen::VectorXd rounding = 1e-13 * Eigen::VectorXd::Unit(arnoldi.size(), 0);
    if (!(size_of(rounding, arnoldi, disturbance, expansion->at(from)) <= disturbance.negligible()))
      break;
    const Eigen::VectorXd left = expansion->at(ratio * from);
    const bool has_faded = size_of(left, arnoldi, disturbance, left) <= disturbance.negligible();
    return KrylovWindow(outputs_of(arnoldi.take_basis(), disturbance), *std::move(expansion),
                        has_faded);
  }
  return std::nullopt;
}

}  // namespace filapol

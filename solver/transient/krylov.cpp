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
        steady_(disturbance.steady),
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
      V_.col(size_) = next_ / (size_ == 0 ? scale_ : H_(size_, size_ - 1));
      next_ = shift_ * as_vector(dynamics_.solve(as_state(V_.col(size_)).values));
      orthogonalise();
      // Gram–Schmidt magnifies the rounding so far by what it cancels. Twice is always enough.
      magnification_ *= H_.col(size_).norm() / H_(size_ + 1, size_);
      if (!(magnification_ < 1e6)) orthogonalise();
    }
  }

  /// The expansion in the first `size` basis vectors.
  [[nodiscard]] std::optional<RitzExpansion> expansion(int size) const {
    return RitzExpansion::of(H_.topLeftCorner(size, size), shift_);
  }
  [[nodiscard]] Eigen::VectorXd state(const Eigen::VectorXd& coefficients) const {
    return scale_ * (V_.leftCols(size_) * coefficients).eval();
  }
  /// The disturbance's `output` for each column of ‖x‖ V.
  [[nodiscard]] const Eigen::MatrixXd& outputs(const Disturbance& disturbance) {
    for (int n = int(outputs_.cols()); n < size_; ++n) {
      const Eigen::VectorXd output = disturbance.observe(V_.col(n));
      outputs_.conservativeResize(output.size(), size_);
      outputs_.col(n) = scale_ * output;
    }
    return outputs_;
  }
  /// ‖x‖ V
  [[nodiscard]] Eigen::MatrixXd take_basis() {
    V_.conservativeResize(V_.rows(), size_);
    return std::move(V_ *= scale_);
  }

 private:
  void remove_protein() {
    if (steady_.size() == 0) return;
    const auto masses = as_vector(dynamics_.weights());
    next_ -= masses.dot(next_) / masses.dot(steady_) * steady_;
  }

  void orthogonalise() {
    const Eigen::VectorXd overlaps =
        V_.leftCols(size_ + 1).transpose() * weights_.cwiseProduct(next_).eval();
    next_.noalias() -= V_.leftCols(size_ + 1) * overlaps;
    H_.col(size_).head(size_ + 1) += overlaps;
    remove_protein();
    H_(size_ + 1, size_) = norm(next_);
  }

  [[nodiscard]] double norm(const Eigen::VectorXd& v) const {
    return std::sqrt(weights_.dot(v.cwiseAbs2()));
  }

  Dynamics& dynamics_;
  const Eigen::VectorXd& weights_;
  const Eigen::VectorXd& steady_;
  double shift_;
  Eigen::VectorXd next_;
  double scale_;
  double magnification_ = 1;
  Eigen::MatrixXd V_, H_, outputs_;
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
Eigen::VectorXd largest_within(Window window, const Coefficients& at) {
  Eigen::VectorXd largest = at(window.from);
  for (int n = 1; n <= 12 && !largest.hasNaN(); ++n) {
    const Eigen::VectorXd now = at(window.from * std::pow(window.ratio, n / 12.0));
    if (!(now.norm() <= largest.norm())) largest = now;
  }
  return largest;
}

/// The last three coefficients estimate the error, but miss the rounding of the expansion itself.
/// Where that may count, the expansion without them must agree (van den Eshof & Hochbruck, 2006).
bool has_converged(const RitzExpansion& expansion, const Arnoldi& arnoldi,
                   const Disturbance& disturbance, Window window) {
  const int fewer = arnoldi.size() - 3;
  const auto is_below = [&](const Eigen::VectorXd& error, double limit) {
    return error.norm() <= limit &&
           size_of(error, arnoldi, disturbance, expansion.at(window.from)) <= limit;
  };
  const Eigen::VectorXd tail = largest_within(window, [&](double time) {
    Eigen::VectorXd coefficients = expansion.at(time);
    coefficients.head(fewer).setZero();
    return coefficients;
  });
  // What is missing has about the shape of the last vector.
  const Eigen::VectorXd missing = tail.norm() * Eigen::VectorXd::Unit(tail.size(), tail.size() - 1);
  if (!is_below(missing, disturbance.negligible())) return false;
  if (window.ratio * expansion.backward_error() <= disturbance.negligible()) return true;
  const std::optional<RitzExpansion> shorter = arnoldi.expansion(fewer);
  if (!shorter) return false;
  const Eigen::VectorXd disagreement = largest_within(window, [&](double time) {
    Eigen::VectorXd difference = expansion.at(time);
    difference.head(fewer) -= shorter->at(time);
    return difference;
  });
  return is_below(disagreement, disturbance.tolerance);
}

/// A mean errs hundreds of times less than the state, so only a smaller basis can tell its error.
/// The state must be roughly right too, lest the two agree by chance.
bool mean_has_converged(const RitzExpansion& expansion, const RitzExpansion& shorter,
                        const Eigen::RowVectorXd& means, double tolerance, Window window) {
  const Eigen::VectorXd excess = largest_within(window, [&](double time) {
    const Eigen::VectorXd coefficients = expansion.at(time);
    const Eigen::VectorXd fewer = shorter.at(time);
    return Eigen::Vector2d(means.dot(coefficients) - means.head(fewer.size()).dot(fewer),
                           coefficients.tail<1>()[0] / 300);
  });
  return excess.norm() <= tolerance;
}

/// The sizes of the basis at which to test it, each from the last, and the first from 0.
int next_size(int size, const Disturbance& disturbance) {
  if (!disturbance.observes_mean) return size + std::max(size < 32 ? 16 : 8, size / 4);
  if (size > 0) return size + std::max(2, size / 4);
  return std::max(3, int(std::lround(-2.7 * std::log10(disturbance.tolerance))) - 3);
}

}  // namespace

Eigen::VectorXd chi_squared_weights(const Dynamics& dynamics, const State& start,
                                    const State& steady, double share) {
  const auto masses = as_vector(dynamics.weights());
  const double least = 1e-12 * share * total_amount(dynamics.scheme().cell()) / masses.sum();
  return masses.cwiseQuotient(
      as_vector(start.values).cwiseMax(as_vector(steady.values)).cwiseMax(least));
}

std::optional<KrylovWindow> KrylovWindow::build(Dynamics& dynamics, const Disturbance& disturbance,
                                                Window window) {
  // These shifts need about the fewest vectors.
  const double middle = window.from * std::sqrt(window.ratio);
  Arnoldi arnoldi(dynamics, disturbance, (disturbance.observes_mean ? 3.3 : 6.4) / middle);
  for (std::optional<RitzExpansion> expansion; arnoldi.size() < disturbance.most_vectors;) {
    arnoldi.extend_to(next_size(arnoldi.size(), disturbance));
    const std::optional<RitzExpansion> shorter =
        std::exchange(expansion, arnoldi.expansion(arnoldi.size()));
    if (!expansion) break;
    if (arnoldi.is_invariant()) {
      if (!(expansion->backward_error() <= disturbance.negligible())) break;
    } else if (disturbance.observes_mean) {
      if (!shorter || !mean_has_converged(*expansion, *shorter, arnoldi.outputs(disturbance),
                                          disturbance.tolerance, window))
        continue;
    } else if (!has_converged(*expansion, arnoldi, disturbance, window)) {
      continue;
    }
    // No basis helps where the rounding of the start is too much for a node.
    const Eigen::VectorXd rounding = 1e-13 * Eigen::VectorXd::Unit(arnoldi.size(), 0);
    if (!(size_of(rounding, arnoldi, disturbance, expansion->at(window.from)) <=
          disturbance.negligible()))
      break;
    const Eigen::VectorXd left = expansion->at(window.to());
    const bool has_faded = size_of(left, arnoldi, disturbance, left) <= disturbance.negligible();
    return KrylovWindow(disturbance.observe ? arnoldi.outputs(disturbance) : arnoldi.take_basis(),
                        *std::move(expansion), has_faded);
  }
  return std::nullopt;
}

}  // namespace filapol

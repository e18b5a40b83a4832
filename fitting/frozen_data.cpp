#include "fitting/frozen_data.h"

#include <algorithm>

#include <Eigen/Cholesky>

#include "fitting/covariance.h"

namespace filapol {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

bool lists(const std::vector<std::size_t>& all, std::size_t one) {
  return std::ranges::count(all, one) > 0;
}

/// The squared length of root · d.
double curvature_at(const FrozenData& frozen, const Point& x) {
  const std::vector<double> residuals = frozen.residuals(x);
  double sum = 0;
  for (std::size_t n = 0; n < residuals.size(); ++n)
    sum += std::pow(residuals[n] - frozen.offsets[n], 2);
  return sum;
}

}  // namespace

bool FrozenData::moves(std::size_t unknown) const {
  return lists(own, unknown) || lists(shared, unknown);
}

std::vector<double> FrozenData::residuals(const Point& x) const {
  std::vector<double> values = offsets;
  for (std::size_t row = 0; row < values.size(); ++row) {
    for (std::size_t k = 0; const std::size_t n : shared)
      values[row] += root[row][k++] * (x[n] - centre[n]);
  }
  return values;
}

double FrozenData::deviance(const Point& x) const {
  double sum = rest;
  for (const double residual : residuals(x)) sum += residual * residual;
  return sum;
}

Point FrozenData::with_followers(Point x) const {
  for (std::size_t n = 0; n < x.size(); ++n) {
    if (moves(n)) continue;
    x[n] = centre[n];
    for (std::size_t k = 0; const std::size_t leader : shared)
      x[n] += followers[k++][n] * (x[leader] - centre[leader]);
  }
  return x;
}

// A quadratic errs by about its own size times the distance, since a step of 1 is a large one. The
// curvature of Gauss–Newton is itself a few percent off.
bool FrozenData::holds_at(const Point& x, double tolerance) const {
  double distance = 0;
  for (std::size_t n = 0; n < x.size(); ++n) {
    if (!lists(own, n)) distance = std::max(distance, std::abs(x[n] - centre[n]));
  }
  return distance < 0.2 && (distance + 0.05) * curvature_at(*this, x) < 3 * tolerance;
}

// With the unknowns of the frozen data sets eliminated, all data give the moving ones the inverse
// of their block of the covariance. What the live rows do not account for comes from the frozen
// ones.
std::optional<FrozenData> freeze_all_but(std::size_t unknown, const Objective& objective,
                                         const Covariance& covariance, const Point& best) {
  const LinearisedFit& local = covariance.local();
  FrozenData frozen{.live_sets = objective.sets_of(unknown), .centre = best};
  if (frozen.live_sets.size() == local.deviances.size()) return std::nullopt;
  for (std::size_t n = 0; n < best.size(); ++n) {
    const FitProblem::Sets& sets = objective.sets_of(n);
    const std::size_t live =
        std::ranges::count_if(sets, [&](std::size_t set) { return lists(frozen.live_sets, set); });
    if (live == sets.size() && live > 0)
      frozen.own.push_back(n);
    else if (live > 0 || objective.unknowns()[n].prior)
      frozen.shared.push_back(n);
  }
  std::vector<std::size_t> moving = frozen.shared;
  moving.insert(moving.end(), frozen.own.begin(), frozen.own.end());
  const auto count = std::ssize(frozen.shared);

  VectorXd is_frozen = VectorXd::Zero(local.residual.size());
  for (std::size_t set = 0; set < local.deviances.size(); ++set) {
    if (lists(frozen.live_sets, set)) continue;
    is_frozen(local.rows_of(set)).setOnes();
    frozen.rest += local.deviances[set];
  }
  if (frozen.shared.empty()) return frozen;  // Nothing that moves reaches the frozen data sets.
  for (std::size_t n = 0; n < best.size(); ++n) {
    // The others' unknowns are eliminated as if they were free, which one on its bound is not.
    const Unknown& other = objective.unknowns()[n];
    const double room = std::min(best[n] - other.low(), other.high() - best[n]);
    if (!frozen.moves(n) && room < difference_step) return std::nullopt;
  }
  const MatrixXd slopes = local.jacobian(Eigen::all, frozen.shared);
  const MatrixXd live_slopes = (1 - is_frozen.array()).matrix().asDiagonal() * slopes;
  const MatrixXd of_moving = covariance.nominal()(moving, moving);
  const MatrixXd of_all = of_moving.ldlt().solve(MatrixXd::Identity(of_moving.rows(), count));
  const Eigen::LLT<MatrixXd> factors(of_all.topRows(count) - live_slopes.transpose() * live_slopes);
  if (factors.info() != Eigen::Success) return std::nullopt;

  const VectorXd gradient = slopes.transpose() * is_frozen.cwiseProduct(local.residual).eval();
  const VectorXd offsets = factors.matrixL().solve(gradient);
  const MatrixXd root = factors.matrixU();
  const MatrixXd followers = covariance.nominal()(Eigen::all, moving) * of_all;
  frozen.rest -= offsets.squaredNorm();
  frozen.offsets.assign(offsets.begin(), offsets.end());
  for (Eigen::Index k = 0; k < count; ++k) {
    frozen.root.emplace_back(root.row(k).begin(), root.row(k).end());
    frozen.followers.emplace_back(followers.col(k).begin(), followers.col(k).end());
  }
  return frozen;
}

}  // namespace filapol

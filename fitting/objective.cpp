#include "fitting/objective.h"

#include <numeric>

#include <Eigen/Cholesky>
#include <fmt/format.h>

#include "fitting/least_squares.h"

namespace filapol {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The step of finite differences. It is large against the model's roughness, which is below 1e-7.
constexpr double difference_step = 3e-4;

/// The residuals at a point, with each data set's in a block of its own.
struct Misfit {
  Point x;  ///< with the projected scales and offsets
  std::vector<std::vector<double>> blocks;
  double deviance = 0;
};

/// With `project`, the scales and offsets, but for the unknown `held`, are set to fit best.
Misfit misfit_at(const Objective& objective, SmoothModel& model, Point x, bool project = false,
                 std::optional<std::size_t> held = {}) {
  Misfit misfit;
  for (std::size_t set = 0; set < objective.levels().size(); ++set) {
    const Likelihood& likelihood = objective.likelihood(set);
    const std::vector<double> curve =
        likelihood.as_observed(model.curve(set, x, likelihood.positions(x)), x);
    if (project) likelihood.project(curve, x, held);
    misfit.deviance +=
        likelihood.deviance(misfit.blocks.emplace_back(likelihood.residuals(curve, x)));
  }
  if (!std::isfinite(misfit.deviance)) throw Unsolvable("the model is not finite.");
  misfit.x = std::move(x);
  return misfit;
}

VectorXd stacked(const Misfit& misfit, std::span<const double> weights,
                 std::span<const double> extra) {
  std::vector<double> all;
  for (std::size_t set = 0; set < weights.size(); ++set) {
    for (const double residual : misfit.blocks[set]) all.push_back(weights[set] * residual);
  }
  all.insert(all.end(), extra.begin(), extra.end());
  return VectorXd::Map(all.data(), std::ssize(all));
}

class Descent {
 public:
  Descent(const Objective& objective, const Trial& trial)
      : objective_(objective),
        unknowns_(objective.unknowns()),
        trial_(trial),
        held_(trial.quantity ? trial.quantity->unknown() : std::nullopt),
        model_(unknowns_, objective.levels()) {
    for (std::size_t n = 0; n < unknowns_.size(); ++n) {
      if (!unknowns_[n].is_linear() && n != held_) variables_.push_back(n);
    }
  }

  TrialResult run() {
    if (!choose_start()) return {.failed = failed_};
    const auto of_variables = [&](const auto& entry) {
      VectorXd values(variables_.size());
      std::ranges::transform(variables_, values.begin(), entry);
      return values;
    };
    const LeastSquares problem{[&](const VectorXd& v) { return cost(point_of(v)); },
                               [&](const VectorXd& v, bool precisely) {
                                 return linearise(point_of(reached_ = v), precisely);
                               },
                               of_variables([&](std::size_t n) { return unknowns_[n].low(); }),
                               of_variables([&](std::size_t n) { return unknowns_[n].high(); })};
    reached_ = of_variables([&](std::size_t n) { return start_[n]; });
    Minimum minimum;
    // Where the model has no derivative, the descent ends without having converged.
    if (!failed_.attempt(
            [&] { minimum = minimise(problem, VectorXd(reached_), trial_.tolerance); }))
      minimum = {reached_, VectorXd::Zero(reached_.size())};
    const Misfit end = misfit(point_of(minimum.x));
    const std::vector<double> predicted = predictions(end.x);
    return {end.deviance, minimum.converged, failed_, end.x, bound_multipliers(minimum), predicted};
  }

 private:
  bool choose_start() {
    double least = INFINITY;
    for (Point guess : trial_.guesses) {
      if (held_) guess[*held_] = trial_.target;
      guess = unknowns_.clamped(guess);
      if (const double found = cost(guess); found < least)
        std::tie(least, start_) = std::pair{found, guess};
      if (least < trial_.good_enough) break;
    }
    return std::isfinite(least);
  }

  [[nodiscard]] Point point_of(const VectorXd& values) const {
    Point x = start_;
    for (int k = 0; k < values.size(); ++k) x[variables_[k]] = values[k];
    return x;
  }

  Misfit misfit(const Point& x) { return misfit_at(objective_, model_, x, true, held_); }

  /// The residual that draws a quantity to its target, if there is one.
  std::vector<double> penalty_residual(const Point& x) {
    if (!trial_.quantity || held_) return {};
    const Quantity& quantity = *trial_.quantity;
    const double now =
        quantity.at(x, quantity.prediction ? model_.predictions(x) : std::vector<double>{});
    if (!std::isfinite(now)) throw Unsolvable("the prediction is not finite.");
    return {(now - trial_.target) / trial_.slack};
  }

  double cost(const Point& x) {
    double sum = 0;
    const bool is_solved = failed_.attempt([&] {
      sum = misfit(x).deviance;
      for (const double residual : penalty_residual(x)) sum += residual * residual;
    });
    return is_solved ? sum : NAN;
  }

  Linearisation linearise(const Point& x, bool both_sides) {
    const Misfit here = misfit(x);
    std::vector<double> weights;
    for (const std::vector<double>& block : here.blocks)
      weights.push_back(objective_.likelihood(weights.size()).weight(block));
    const auto residual_at = [&](const Point& at) {
      return stacked(misfit(at), weights, penalty_residual(at));
    };
    const VectorXd residual = stacked(here, weights, penalty_residual(x));
    return {residual, jacobian_of(residual_at, residual, unknowns_, x, variables_, both_sides)};
  }

  [[nodiscard]] std::vector<double> bound_multipliers(const Minimum& minimum) const {
    std::vector<double> multipliers(unknowns_.size());
    for (int k = 0; k < minimum.x.size(); ++k) {
      const Unknown& unknown = unknowns_[variables_[k]];
      const double slope = minimum.multipliers[k];
      const double room = slope > 0 ? minimum.x[k] - unknown.low() : unknown.high() - minimum.x[k];
      const bool can_give_way = !unknown.nuisance && (slope < 0 || unknown.bounds.low != 0);
      if (can_give_way && room < difference_step) multipliers[variables_[k]] = std::abs(slope);
    }
    return multipliers;
  }

  std::vector<double> predictions(const Point& x) {
    std::vector<double> values(predicted_observables(unknowns_.problem().base.network()).size(),
                               NAN);
    failed_.attempt([&] { values = model_.predictions(x); });
    return values;
  }

  const Objective& objective_;
  const Unknowns& unknowns_;
  const Trial& trial_;
  std::optional<std::size_t> held_;
  SmoothModel model_;
  std::vector<std::size_t> variables_;  ///< the unknowns that the optimiser moves
  Point start_;
  VectorXd reached_;  ///< the optimiser's latest iterate
  FailedPoints failed_;
};

std::vector<std::vector<double>> rows_of(const MatrixXd& matrix) {
  std::vector<std::vector<double>> rows;
  for (const auto& row : matrix.rowwise()) rows.emplace_back(row.begin(), row.end());
  return rows;
}

}  // namespace

// The last columns come first, since blur and shift need no new solution.
MatrixXd jacobian_of(const std::function<VectorXd(const Point&)>& function, const VectorXd& value,
                     const Unknowns& unknowns, const Point& x, std::span<const std::size_t> columns,
                     bool both_sides) {
  MatrixXd jacobian(value.size(), std::ssize(columns));
  for (auto column = std::ssize(columns); column-- > 0;) {
    const std::size_t n = columns[column];
    const double step = std::min(difference_step, (unknowns[n].high() - unknowns[n].low()) / 2);
    Eigen::ArrayXd sum = Eigen::ArrayXd::Zero(value.size());
    Eigen::ArrayXd sides = sum;
    FailedPoints failed;
    for (const double change : {-step, step}) {
      Point moved = x;
      moved[n] += change;
      if (moved[n] < unknowns[n].low() || moved[n] > unknowns[n].high()) continue;
      Eigen::ArrayXd slope;
      if (!failed.attempt([&] { slope = (function(moved) - value) / change; })) continue;
      sum += slope.isFinite().select(slope, 0);
      sides += slope.isFinite().cast<double>();
      if (!both_sides) break;
    }
    if ((sides == 0).all()) {
      throw Unsolvable(fmt::format("the model has no derivative by {} at {:.6g}. {}",
                                   unknowns[n].name, unknowns[n].value(x[n]), failed.first_reason));
    }
    jacobian.col(column) = sum / sides;
  }
  return jacobian;
}

double Quantity::at(const Point& x, std::span<const double> predictions) const {
  if (prediction) return coordinate.of(predictions[*prediction]);
  double sum = 0;
  for (const auto& [n, factor] : terms) sum += factor * x[n];
  return sum;
}

std::pair<double, Point> Covariance::along(const Quantity& quantity,
                                           const TrialResult& best) const {
  Point gradient(matrix.size());
  for (const auto& [n, factor] : quantity.terms) gradient[n] = factor;
  if (quantity.prediction) {
    gradient = prediction_slopes[*quantity.prediction];
    const double slope = quantity.coordinate.slope(quantity.at(best.x, best.predictions));
    for (double& entry : gradient) entry /= slope;
  }
  return along(gradient);
}

std::pair<double, Point> Covariance::along(const Point& gradient) const {
  const auto dot_gradient = [&](const std::vector<double>& row) {
    return std::inner_product(row.begin(), row.end(), gradient.begin(), 0.0);
  };
  Point tangent(matrix.size());
  std::ranges::transform(matrix, tangent.begin(), dot_gradient);
  const double variance = dot_gradient(tangent);
  for (double& entry : tangent) entry /= std::max(variance, 1e-300);
  return {std::sqrt(variance), tangent};
}

std::vector<std::vector<double>> Covariance::correlations() const {
  std::vector<std::vector<double>> scaled = matrix;
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t k = 0; k < matrix.size(); ++k)
      scaled[i][k] = std::clamp(matrix[i][k] / std::sqrt(matrix[i][i] * matrix[k][k]), -1.0, 1.0);
  }
  return scaled;
}

Objective::Objective(const Unknowns& unknowns, double tolerance, std::vector<int> levels)
    : unknowns_(unknowns), levels_(std::move(levels)) {
  levels_.resize(unknowns.problem().data.size(), fewest_smooth_levels);
  for (std::size_t set = 0; set < levels_.size(); ++set)
    likelihoods_.emplace_back(unknowns, set, tolerance);
}

double Objective::deviance(const Point& x) const {
  SmoothModel model(unknowns_, levels_);
  return misfit_at(*this, model, x).deviance;
}

TrialResult Objective::descend(const Trial& trial) const { return Descent(*this, trial).run(); }

Covariance Objective::covariance(const Point& x) const {
  SmoothModel model(unknowns_, levels_);
  const Misfit here = misfit_at(*this, model, x);
  std::vector<double> weights;
  for (const std::vector<double>& block : here.blocks)
    weights.push_back(1 / likelihood(weights.size()).noise(block));
  const auto values_at = [&](const Point& at) {
    return stacked(misfit_at(*this, model, at), weights, model.predictions(at));
  };
  std::vector<std::size_t> all(x.size());
  std::iota(all.begin(), all.end(), 0);
  const MatrixXd slopes = jacobian_of(values_at, values_at(x), unknowns_, x, all, true);
  const auto predictions = std::ssize(predicted_observables(unknowns_.problem().base.network()));
  const MatrixXd jacobian = slopes.topRows(slopes.rows() - predictions);
  MatrixXd information = jacobian.transpose().lazyProduct(jacobian);
  information.diagonal().array() += 1e-3;  // an undetermined unknown gets an error of 30
  return {rows_of(information.ldlt().solve(MatrixXd::Identity(slopes.cols(), slopes.cols()))),
          rows_of(slopes.bottomRows(predictions))};
}

}  // namespace filapol

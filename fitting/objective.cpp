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

std::vector<double> predict_all(std::span<const Prediction> predictions, SmoothModel& model,
                                const Point& x, FailedPoints& failed) {
  std::vector<double> values(predictions.size(), NAN);
  failed.attempt([&] {
    for (std::size_t n = 0; n < values.size(); ++n) values[n] = model.predict(predictions[n], x);
  });
  return values;
}

}  // namespace

/// The residuals at a point, with each data set's in a block of its own.
struct Objective::Misfit {
  Point x;  ///< with the projected scales and offsets
  std::vector<std::vector<double>> blocks;
  std::vector<double> priors;  ///< those of the assumed keys
  double deviance = 0;

  /// Each block times its weight, then the priors, and then some more.
  [[nodiscard]] VectorXd stacked(std::span<const double> weights,
                                 std::span<const double> more = {}) const {
    std::vector<double> all;
    for (std::size_t set = 0; set < weights.size(); ++set) {
      for (const double residual : blocks[set]) all.push_back(weights[set] * residual);
    }
    all.insert(all.end(), priors.begin(), priors.end());
    all.insert(all.end(), more.begin(), more.end());
    return VectorXd::Map(all.data(), std::ssize(all));
  }
};

Objective::Misfit Objective::misfit_at(SmoothModel& model, Point x, bool projects,
                                       std::optional<std::size_t> held) const {
  std::vector<std::vector<double>> curves;
  for (const std::size_t set : unknowns_.problem().all_sets())
    curves.push_back(model.curve(set, x));
  for (std::size_t n = 0; projects && n < linear_groups_.size(); ++n)
    project(unknowns_, linear_groups_[n], likelihoods_, curves, x, held);
  Misfit misfit;
  for (std::size_t set = 0; const Likelihood& likelihood : likelihoods_) {
    misfit.blocks.push_back(likelihood.residuals(std::move(curves[set++]), x));
    misfit.deviance += likelihood.deviance(misfit.blocks.back());
  }
  for (std::size_t n = 0; n < x.size(); ++n) {
    const std::optional<Unknown::Prior>& prior = unknowns_[n].prior;
    if (prior)
      misfit.deviance +=
          std::pow(misfit.priors.emplace_back((prior->mean - x[n]) / prior->deviation), 2);
  }
  if (!std::isfinite(misfit.deviance)) throw Unsolvable("the model is not finite.");
  misfit.x = std::move(x);
  return misfit;
}

class Objective::Descent {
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
    std::vector<double> predicted;
    if (trial_.detail == Trial::Detail::predictions)
      predicted = predict_all(objective_.predictions(), model_, end.x, failed_);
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

  Misfit misfit(const Point& x) { return objective_.misfit_at(model_, x, true, held_); }

  /// The residual that draws a quantity to its target, if there is one.
  std::vector<double> penalty_residual(const Point& x) {
    if (!trial_.quantity || held_) return {};
    const Quantity& quantity = *trial_.quantity;
    const double now = quantity.prediction ? quantity.coordinate.of(model_.predict(
                                                 objective_.predictions()[*quantity.prediction], x))
                                           : quantity.at(x, {});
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
      return misfit(at).stacked(weights, penalty_residual(at));
    };
    const VectorXd residual = here.stacked(weights, penalty_residual(x));
    return {residual, jacobian_of(residual_at, residual, unknowns_, x, variables_, both_sides)};
  }

  [[nodiscard]] std::vector<double> bound_multipliers(const Minimum& minimum) const {
    std::vector<double> multipliers(unknowns_.size());
    for (int k = 0; k < minimum.x.size(); ++k) {
      const Unknown& unknown = unknowns_[variables_[k]];
      const double slope = minimum.multipliers[k];
      const double room = slope > 0 ? minimum.x[k] - unknown.low() : unknown.high() - minimum.x[k];
      const bool is_arbitrary = !unknown.nuisance || unknown.nuisance == Nuisance::cytosol;
      const bool can_give_way = is_arbitrary && (slope < 0 || unknown.bounds.low != 0);
      if (can_give_way && room < difference_step) multipliers[variables_[k]] = std::abs(slope);
    }
    return multipliers;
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

MatrixXd inverse_with_ridge(MatrixXd information) {
  information.diagonal().array() += LinearisedFit::ridge;
  return information.ldlt().solve(MatrixXd::Identity(information.rows(), information.cols()));
}

Objective::Objective(const Unknowns& unknowns, double tolerance, std::vector<int> levels,
                     std::optional<std::vector<Prediction>> predictions)
    : unknowns_(unknowns),
      tolerance_(tolerance),
      predictions_(predictions ? *std::move(predictions) : predictions_of(unknowns.problem())),
      linear_groups_(linear_groups(unknowns)),
      levels_(std::move(levels)) {
  levels_.resize(unknowns.problem().data.size(), fewest_smooth_levels);
  reweigh();
}

void Objective::reweigh() {
  likelihoods_.clear();
  for (const std::size_t set : unknowns_.problem().all_sets())
    likelihoods_.emplace_back(unknowns_, set, tolerance_);
}

double Objective::deviance(const Point& x) const {
  SmoothModel model(unknowns_, levels_);
  return misfit_at(model, x).deviance;
}

double Objective::projected_deviance(const Point& x) const {
  SmoothModel model(unknowns_, levels_);
  double deviance = NAN;
  FailedPoints().attempt([&] { deviance = misfit_at(model, x, true).deviance; });
  return deviance;
}

std::vector<double> Objective::predict(const Point& x) const {
  SmoothModel model(unknowns_, levels_);
  FailedPoints ignored;
  return predict_all(predictions_, model, x, ignored);
}

std::vector<std::vector<double>> Objective::residuals(const Point& x) const {
  SmoothModel model(unknowns_, levels_);
  return misfit_at(model, x).blocks;
}

TrialResult Objective::descend(const Trial& trial) const {
  TrialResult end = Descent(*this, trial).run();
  if (trial.detail != Trial::Detail::errors || std::isnan(end.deviance)) return end;
  end.failed.attempt([&] {
    const LinearisedFit local = linearise(end.x, false);
    const VectorXd errors =
        inverse_with_ridge(local.jacobian.transpose().lazyProduct(local.jacobian))
            .diagonal()
            .cwiseSqrt();
    const VectorXd misses = local.errors.cwiseProduct(local.residual.head(local.errors.size()));
    end.errors.assign(errors.begin(), errors.end());
    end.misses.assign(misses.begin(), misses.end());
  });
  return end;
}

LinearisedFit Objective::linearise(const Point& x, bool with_predictions,
                                   std::span<const std::size_t> columns) const {
  SmoothModel model(unknowns_, levels_);
  const Misfit here = misfit_at(model, x);
  LinearisedFit local{.first_rows = {0}};
  std::vector<double> weights;
  std::vector<double> errors;
  for (const Likelihood& likelihood : likelihoods_) {
    const double noise = likelihood.noise(here.blocks[weights.size()]);
    weights.push_back(1 / noise);
    for (const double error : likelihood.errors()) errors.push_back(noise * error);
    local.first_rows.push_back(std::ssize(errors));
  }
  local.errors = VectorXd::Map(errors.data(), std::ssize(errors));
  local.residual = here.stacked(weights);

  const std::span predicted(predictions_.data(), with_predictions ? predictions_.size() : 0);
  const auto values_at = [&](const Point& at) {
    FailedPoints ignored;
    const Misfit misfit = misfit_at(model, at);
    return misfit.stacked(weights, predict_all(predicted, model, at, ignored));
  };
  std::vector<std::size_t> all(x.size());
  std::iota(all.begin(), all.end(), 0);
  const MatrixXd slopes = jacobian_of(values_at, values_at(x), unknowns_, x,
                                      columns.empty() ? all : columns, columns.empty());
  local.jacobian = slopes.topRows(local.residual.size());
  local.prediction_slopes = slopes.bottomRows(std::ssize(predicted));
  return local;
}

}  // namespace filapol

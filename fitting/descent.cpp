#include <algorithm>

#include "fitting/differences.h"
#include "fitting/least_squares.h"
#include "fitting/objective.h"

namespace filapol {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// One run of the optimiser, on the data sets that its trial has not frozen.
class Objective::Descent {
 public:
  Descent(const Objective& objective, const Trial& trial)
      : objective_(objective),
        unknowns_(objective.unknowns()),
        trial_(trial),
        held_(trial.quantity ? trial.quantity->unknown() : std::nullopt),
        sets_(trial.frozen ? trial.frozen->live_sets : unknowns_.problem().all_sets()),
        model_(unknowns_, objective.levels()) {
    for (std::size_t n = 0; n < unknowns_.size(); ++n) {
      if (!unknowns_[n].is_linear() && n != held_ && (!trial.frozen || trial.frozen->moves(n)))
        variables_.push_back(n);
    }
  }

  /// Where the stand-in for the frozen data sets does not hold, the result has only its point.
  TrialResult run() {
    if (!choose_start()) return {.failed = failed_};
    const auto of_variables = [&](const auto& entry) {
      VectorXd values(variables_.size());
      std::ranges::transform(variables_, values.begin(), entry);
      return values;
    };
    const LeastSquares problem{
        [&](const VectorXd& v) { return evaluate(point_of(v)); },
        [&](const VectorXd& v, bool precisely) { return linearise(reached_ = v, precisely); },
        of_variables([&](std::size_t n) { return unknowns_[n].low(); }),
        of_variables([&](std::size_t n) { return unknowns_[n].high(); })};
    reached_ = of_variables([&](std::size_t n) { return start_[n]; });
    Minimum minimum;
    // Where the model has no derivative, the descent ends without having converged.
    if (!failed_.attempt(
            [&] { minimum = minimise(problem, VectorXd(reached_), trial_.tolerance); }))
      minimum = {reached_, VectorXd::Zero(reached_.size())};
    const Misfit end = misfit(point_of(minimum.x));
    const Point x = trial_.frozen ? trial_.frozen->with_followers(end.x) : end.x;
    if (trial_.frozen && !(minimum.converged && stand_in_holds_at(x))) return {.x = x};
    std::vector<double> predicted;
    if (trial_.detail == Trial::Detail::predictions)
      predicted = model_.predict_all(objective_.predictions(), x, failed_);
    return {end.deviance, minimum.converged, failed_, x, bound_multipliers(minimum), predicted};
  }

 private:
  bool choose_start() {
    double least = INFINITY;
    for (Point guess : trial_.guesses) {
      if (held_) guess[*held_] = trial_.target;
      guess = unknowns_.clamped(guess);
      if (const double found = evaluate(guess).cost; found < least)
        std::tie(least, start_) = std::pair{found, guess};
      if (least < trial_.good_enough) break;
    }
    return std::isfinite(least);
  }

  /// The stand-in lets the unknowns of the frozen data sets follow past their bounds.
  [[nodiscard]] bool stand_in_holds_at(const Point& x) const {
    return unknowns_.clamped(x) == x && trial_.frozen->holds_at(x, trial_.tolerance);
  }

  [[nodiscard]] Point point_of(const VectorXd& values) const {
    Point x = start_;
    for (int k = 0; k < values.size(); ++k) x[variables_[k]] = values[k];
    return x;
  }

  Misfit misfit(const Point& x, Fidelity fidelity = Fidelity::full) {
    Misfit found = objective_.misfit_at(model_, x, sets_, fidelity, true, held_);
    if (!trial_.frozen) return found;
    const std::vector<double> stand_ins = trial_.frozen->residuals(x);
    found.others.insert(found.others.end(), stand_ins.begin(), stand_ins.end());
    found.deviance += trial_.frozen->deviance(x);
    return found;
  }

  /// The residual that draws a quantity to its target, if there is one.
  std::vector<double> penalty_residual(const Point& x, Fidelity fidelity = Fidelity::full) {
    if (!trial_.quantity || held_) return {};
    const auto& [terms, prediction, coordinate] = *trial_.quantity;
    const double now =
        prediction
            ? coordinate.of(model_.predict(objective_.predictions()[*prediction], x, fidelity))
            : trial_.quantity->at(x, {});
    if (!std::isfinite(now)) throw Unsolvable("the prediction is not finite.");
    return {(now - trial_.target) / trial_.slack};
  }

  /// The data sets whose nuisance parameters that residual may depend on.
  [[nodiscard]] std::vector<std::size_t> sets_behind_penalty() const {
    if (!trial_.quantity || held_) return {};
    if (const std::optional<std::size_t> n = trial_.quantity->prediction)
      return objective_.sets_behind({&objective_.predictions()[*n], 1});
    std::vector<std::size_t> sets;
    for (const auto& [n, factor] : trial_.quantity->terms) {
      if (unknowns_[n].nuisance) sets.push_back(unknowns_[n].set.value());
    }
    return sets;
  }

  Evaluation evaluate(const Point& x) {
    Evaluation found{NAN};
    failed_.attempt([&] {
      const Misfit here = misfit(x);
      const std::vector<double> penalty = penalty_residual(x);
      found.cost = here.deviance + (penalty.empty() ? 0 : penalty[0] * penalty[0]);
      if (weights_.size() > 0) found.residual = weights_.cwiseProduct(here.stacked(penalty));
    });
    return found;
  }

  // Over a distance d, the Jacobian changes by about the share d, and an error of that size makes
  // the optimiser miss the minimum by about d². So it is kept after a step for which that is
  // negligible.
  Linearisation linearise(const VectorXd& values, bool precisely) {
    const Point x = point_of(values);
    const Misfit here = misfit(x);
    const VectorXd residual = here.stacked(penalty_residual(x));
    weights_ = here.by_row(residual.size(), [&](std::size_t set, const std::vector<double>& block) {
      return objective_.likelihood(set).weight(block);
    });
    const bool is_kept =
        fresh_ && (fresh_->is_precise || !precisely) &&
        (values - fresh_->at).lpNorm<Eigen::Infinity>() < 0.3 * std::sqrt(trial_.tolerance);
    fresh_.reset();
    if (!is_kept) {
      const Fidelity fidelity = precisely ? Fidelity::full : Fidelity::rough;
      const auto residual_at = [&](const Point& at) {
        return misfit(at, fidelity).stacked(penalty_residual(at, fidelity));
      };
      jacobian_ = jacobian_of(residual_at, residual_at(x), unknowns_, x, variables_, precisely,
                              objective_.sparsity(here, residual.size(), sets_behind_penalty()));
      fresh_ = {values, precisely};
    }
    return {weights_.cwiseProduct(residual), weights_.asDiagonal() * jacobian_};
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
  FitProblem::Sets sets_;
  SmoothModel model_;
  std::vector<std::size_t> variables_;  ///< the unknowns that the optimiser moves
  Point start_;
  VectorXd reached_;   ///< the optimiser's latest iterate
  VectorXd weights_;   ///< of each row there
  MatrixXd jacobian_;  ///< without those weights
  struct Origin {
    VectorXd at;
    bool is_precise;
  };
  std::optional<Origin> fresh_;  ///< how it was made, unless it has been kept once already
  FailedPoints failed_;
};

TrialResult Objective::descend(const Trial& trial) const {
  TrialResult end = Descent(*this, trial).run();
  if (trial.frozen && std::isnan(end.deviance)) {
    Trial thawed = trial;
    thawed.frozen.reset();
    if (!end.x.empty()) thawed.guesses.insert(thawed.guesses.begin(), end.x);
    return descend(thawed);
  }
  if (trial.detail != Trial::Detail::errors || std::isnan(end.deviance)) return end;
  end.failed.attempt([&] {
    const LinearisedFit local = linearise(end.x, false);
    const VectorXd errors =
        inverse_with_ridge(local.jacobian.transpose() * local.jacobian).diagonal().cwiseSqrt();
    const VectorXd misses = local.errors.cwiseProduct(local.residual.head(local.errors.size()));
    end.errors.assign(errors.begin(), errors.end());
    end.misses.assign(misses.begin(), misses.end());
  });
  return end;
}

}  // namespace filapol

#include "fitting/guesses.h"

namespace filapol {

// They are differentiated as if they were assumed keys.
Guesses::Guesses(const Objective& objective, const Covariance& covariance, const TrialResult& best,
                 double tolerance)
    : covariance_(covariance), best_(best) {
  const Unknowns& unknowns = objective.unknowns();
  FitProblem problem = unknowns.problem();
  std::vector<std::size_t> columns;
  std::vector<std::string> keys;
  const auto is_fitted = [&](const std::string& key) {
    for (std::size_t n = 0; n < unknowns.size(); ++n) {
      if (unknowns[n].is_key_of({}) && unknowns[n].name == key) return true;
    }
    return false;
  };
  for (const Setting& setting : unknowns.specification(best.x, {}).settings()) {
    if (!std::isnormal(setting.value) || is_fitted(setting.key)) continue;
    columns.push_back(problem.free.size() + problem.assumed.size());
    keys.push_back(setting.key);
    problem.assumed.push_back(Assumption::about(setting, 2));
  }
  if (keys.empty()) return;
  const Unknowns more(problem);
  const Objective wider(more, tolerance, objective.levels());
  FailedPoints().attempt([&] {
    LinearisedFit local = wider.linearise(more.carried_over(unknowns, best.x), true, columns);
    for (int k = 0; const std::size_t n : columns) {
      const double sign = std::copysign(1.0, more[n].start);
      local.jacobian.col(k) *= sign;
      local.prediction_slopes.col(k++) *= sign;
    }
    const Eigen::Index points = local.errors.size();
    const Eigen::MatrixXd pull =
        covariance.local().jacobian.topRows(points).transpose() * local.jacobian.topRows(points);
    of_unknowns_ = -covariance.nominal() * pull;
    of_predictions_ = local.prediction_slopes;
    keys_ = keys;
  });
}

void Guesses::explain(Finding& finding) const {
  constexpr double notable = 0.1;
  if (finding.verdict != Verdict::determined) return;
  const Quantity& quantity = finding.quantity;
  const double x = quantity.at(best_.x, best_.predictions);
  const Eigen::VectorXd gradient =
      covariance_.gradient(quantity, best_) * quantity.coordinate.slope(x);
  for (int k = 0; k < std::ssize(keys_); ++k) {
    const double direct =
        quantity.prediction ? of_predictions_(Eigen::Index(*quantity.prediction), k) : 0;
    const double power =
        (direct + gradient.dot(of_unknowns_.col(k))) / quantity.coordinate.value(x);
    if (std::isfinite(power) && std::abs(power) >= notable) finding.rests_on[keys_[k]] = power;
  }
  std::ranges::stable_sort(finding.rests_on, std::greater{},
                           [](const auto& entry) { return std::abs(entry.second); });
}

}  // namespace filapol

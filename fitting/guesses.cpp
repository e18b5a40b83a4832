#include "fitting/guesses.h"

namespace filapol {
namespace {

/// Frees each of the settings that a factor can change. The others stay.
void set_free(std::vector<Setting>& settings, std::vector<FreeKey>& free) {
  std::erase_if(settings, [&](const Setting& setting) {
    if (std::isnormal(setting.value)) free.push_back(Assumption::about(setting, 2).key);
    return std::isnormal(setting.value);
  });
}

/// The same problem, with the keys that it takes as exact free too.
FitProblem with_guesses_free(const Unknowns& unknowns, const Point& best) {
  FitProblem problem = unknowns.problem();
  std::vector<Setting> shared = unknowns.specification(best, {}).settings();
  for (std::size_t n = 0; n < unknowns.size(); ++n) {
    std::erase_if(shared, [&](const Setting& setting) {
      return unknowns[n].is_key_of({}) && unknowns[n].name == setting.key;
    });
  }
  set_free(shared, problem.free);
  for (Condition& condition : problem.conditions) set_free(condition.settings, condition.free);
  for (DataSet& data : problem.data) set_free(data.settings, data.free);
  return problem;
}

}  // namespace

Guesses::Guesses(const Objective& objective, const Covariance& covariance, const TrialResult& best,
                 double tolerance)
    : covariance_(covariance), best_(best) {
  const Unknowns& unknowns = objective.unknowns();
  FitProblem problem = with_guesses_free(unknowns, best.x);
  const Unknowns more(problem);
  std::vector<std::size_t> columns;
  for (std::size_t n = 0; n < more.size(); ++n) {
    if (!unknowns.find(more[n])) columns.push_back(n);
  }
  if (columns.empty()) return;
  // No noise is estimated anew, though more free keys leave it fewer degrees of freedom.
  const LinearisedFit& fit = covariance.local();
  for (const std::size_t set : problem.all_sets()) {
    const Eigen::VectorXd errors = fit.errors(fit.rows_of(set));
    problem.data[set].error.assign(errors.begin(), errors.end());
  }
  const Objective wider(more, tolerance, objective.levels(), objective.predictions());
  const Point x = more.carried_over(unknowns, best.x);
  FailedPoints().attempt([&] {
    const LinearisedFit local = wider.linearise(x, true, columns);
    Eigen::VectorXd per_logarithm(columns.size());
    for (const std::size_t n : columns) {
      per_logarithm[std::ssize(keys_)] = more[n].start / more[n].coordinate.slope(x[n]);
      keys_.push_back(more.name(n));
    }
    const Eigen::MatrixXd pull = fit.jacobian.transpose() * local.jacobian;
    of_unknowns_ = -covariance.nominal() * (pull * per_logarithm.asDiagonal()).eval();
    of_predictions_ = local.prediction_slopes * per_logarithm.asDiagonal();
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

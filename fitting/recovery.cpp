#include "fitting/recovery.h"

#include <numeric>

#include "fitting/differences.h"

namespace filapol {
namespace {

/// A first-order error above this share of the value is meaningless, and is reported as NaN.
constexpr double widest_error = 0.5;

bool looks_normalised(const DataSet& data) {
  return std::ranges::max(data.value) < highest_normalised;
}

double mobile_fraction_at(const Unknowns& unknowns, std::size_t set, const Point& x) {
  const DataSet& data = unknowns.problem().data[set];
  const auto at = [&](Nuisance which) { return unknowns.adjustment(x, set, which); };
  if (!lacks_level_before_bleach(unknowns.problem(), set)) return at(Nuisance::mobile_fraction);
  if (!looks_normalised(data)) return NAN;
  return at(Nuisance::mobile_fraction) * at(Nuisance::scale) / (1 - at(Nuisance::offset));
}

Estimate with_error(const std::function<double(const Point&)>& measure, const Unknowns& unknowns,
                    const Point& x, const Covariance& covariance) {
  const auto as_vector = [&](const Point& at) { return Eigen::VectorXd::Constant(1, measure(at)); };
  std::vector<std::size_t> all(x.size());
  std::iota(all.begin(), all.end(), 0);
  const Eigen::VectorXd value = as_vector(x);
  if (!value.allFinite()) return {NAN, NAN};
  const Eigen::VectorXd gradient = jacobian_of(as_vector, value, unknowns, x, all, false).row(0);
  const double error = covariance.along(gradient).error;
  return {value[0], error < widest_error * std::abs(value[0]) ? error : NAN};
}

void measure_half_time(const Objective& objective, std::size_t set, const Point& x,
                       const Covariance& covariance, RecoveryMeasures& found) {
  const Unknowns& unknowns = objective.unknowns();
  const Experiment& experiment = unknowns.problem().data[set].experiment;
  const Specimen specimen = unknowns.problem().specimen_of(set);
  const Cell best = unknowns.cell(x, specimen);
  const Window window = window_for_half_time(experiment, best);
  ForwardModel model(experiment, objective.levels()[set]);
  std::pair last{best, model.half_time(best, window)};
  if (!experiment.over_whole_cell) found.full_recovery = model.final_recovery();
  const auto half_time = [&](const Point& at) {
    if (const Cell cell = unknowns.cell(at, specimen); cell != last.first)
      last = {cell, model.half_time(cell, window)};
    return last.second;
  };
  found.half_time = with_error(half_time, unknowns, x, covariance);
}

}  // namespace

bool lacks_level_before_bleach(const FitProblem& problem, std::size_t set) {
  const DataSet& data = problem.data[set];
  const Adjustment& scale = problem.data[problem.owner(set, Nuisance::scale)][Nuisance::scale];
  return !data.experiment.is_along_line() && data.before == 0 && (scale.bounds || scale.value != 1);
}

double level_before_bleach(const FitProblem& problem, std::size_t set, double scale,
                           double offset) {
  return lacks_level_before_bleach(problem, set) && looks_normalised(problem.data[set])
             ? 1
             : offset + scale;
}

RecoveryMeasures measure_recovery(const Objective& objective, std::size_t set, const Point& x,
                                  const Covariance& covariance) {
  const Unknowns& unknowns = objective.unknowns();
  RecoveryMeasures found;
  found.mobile_fraction =
      with_error([&](const Point& at) { return mobile_fraction_at(unknowns, set, at); }, unknowns,
                 x, covariance);
  found.unsolvable =
      why_unsolvable([&] { measure_half_time(objective, set, x, covariance, found); }).value_or("");
  return found;
}

}  // namespace filapol

#include "fitting/recovery.h"

#include <numeric>

#include "model/spacing.h"
#include "solver/transient/evolution.h"

namespace filapol {
namespace {

/// A first-order error above this share of the value is meaningless, and is reported as NaN.
constexpr double widest_error = 0.5;

bool looks_normalised(const DataSet& data) {
  return std::ranges::max(data.value) < highest_normalised;
}

/// Where a curve that rises from 0 to 1 passes one half, linearly in the logarithm of the time.
double halfway(std::span<const double> times, std::span<const double> curve) {
  const std::size_t after =
      std::ranges::find_if(curve, [](double v) { return v >= 0.5; }) - curve.begin();
  if (after == 0 || after == curve.size()) return NAN;
  const double share = (0.5 - curve[after - 1]) / (curve[after] - curve[after - 1]);
  return times[after - 1] * std::pow(times[after] / times[after - 1], share);
}

double mobile_fraction_at(const Unknowns& unknowns, std::size_t set, const Point& x) {
  const DataSet& data = unknowns.problem().data[set];
  const auto at = [&](Nuisance which) { return unknowns.adjustment(x, set, which); };
  if (!lacks_level_before_bleach(data)) return at(Nuisance::mobile_fraction);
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
  const double error = covariance.along({gradient.begin(), gradient.end()}).first;
  return {value[0], error < widest_error * std::abs(value[0]) ? error : NAN};
}

void measure_half_time(const Objective& objective, std::size_t set, const Point& x,
                       const Covariance& covariance, RecoveryMeasures& found) {
  const Unknowns& unknowns = objective.unknowns();
  const Experiment& experiment = unknowns.problem().data[set].experiment;
  const Cell best = unknowns.cell(x, set);
  const double rough = rough_half_time(
      best, {.kind = Start::Kind::steady, .bleach = experiment.bleach, .half = experiment.half});
  if (std::isnan(rough)) throw Unsolvable("the bleached region does not recover.");
  Experiment from_zero_to_one = experiment;
  from_zero_to_one.over_whole_cell = true;
  ForwardModel model(from_zero_to_one, objective.levels()[set]);
  const std::vector<double> times = spaced(rough / 1.3, rough * 1.3, 17, true);
  std::pair last{best, halfway(times, model(best, times, 0).density)};
  if (!experiment.over_whole_cell) found.full_recovery = model.final_recovery();
  const auto half_time = [&](const Point& at) {
    if (const Cell cell = unknowns.cell(at, set); cell != last.first)
      last = {cell, halfway(times, model(cell, times, 0).density)};
    return last.second;
  };
  found.half_time = with_error(half_time, unknowns, x, covariance);
}

}  // namespace

bool lacks_level_before_bleach(const DataSet& data) {
  return data.before == 0 && (data[Nuisance::scale].bounds || data[Nuisance::scale].value != 1);
}

double level_before_bleach(const DataSet& data, double scale, double offset) {
  return lacks_level_before_bleach(data) && looks_normalised(data) ? 1 : offset + scale;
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

#include "fitting/alternatives.h"

namespace filapol {

FitProblem with_free_mobility(FitProblem problem) {
  for (std::size_t set = 0; set < problem.data.size(); ++set) {
    if (problem.data[set].may_be_immobile && degrees_of_freedom(problem, set) >= 2)
      problem.data[set][Nuisance::mobile_fraction].bounds = mobile_fraction_bounds;
  }
  return problem;
}

bool needs_free_mobility(const Objective& freer, const Point& all_mobile, const TrialResult& best) {
  constexpr double false_alarms = 0.005;
  constexpr double negligible = 0.01;  // well above the error of a search's coarse meshes
  if (std::isnan(best.deviance)) return false;
  const Unknowns& unknowns = freer.unknowns();
  std::size_t freed = 0;
  double largest_change = 0;
  for (std::size_t set = 0; const DataSet& data : unknowns.problem().data) {
    const double mobile = unknowns.adjustment(best.x, set++, Nuisance::mobile_fraction);
    if (!data.may_be_immobile || !data[Nuisance::mobile_fraction].bounds) continue;
    ++freed;
    largest_change = std::max(largest_change, std::abs(mobile - 1));
  }
  double deviance = NAN;
  return largest_change > negligible &&
         !why_unsolvable([&] { deviance = freer.deviance(all_mobile); }) &&
         deviance - best.deviance > chance_gain(freed, false_alarms);
}

std::vector<Trial> trials_of_immobility(const Unknowns& freer, const TrialResult& best) {
  std::vector<Trial> trials;
  for (std::size_t n = 0; n < best.x.size(); ++n) {
    const Unknown& unknown = freer[n];
    if (unknown.nuisance != Nuisance::mobile_fraction ||
        !freer.problem().data[*unknown.set].may_be_immobile)
      continue;
    trials.push_back(
        {.guesses = {best.x},
         .tolerance = 0.1,
         .quantity = Quantity{{{n, 1}}},
         .target = std::min(best.x[n], unknown.coordinate.of(1 - notable_immobile_fraction))});
  }
  return trials;
}

FitProblem with_reversed_scan(FitProblem problem, std::size_t set) {
  DataSet& data = problem.data[set];
  const auto brightest = [&] {
    return data.position[std::ranges::max_element(data.value) - data.value.begin()];
  };
  const double before = brightest();
  const double ends = data.position.front() + data.position.back();
  for (double& position : data.position) position = ends - position;
  for (std::vector<double>* column : {&data.position, &data.value, &data.error})
    std::ranges::reverse(*column);
  if (auto& [start, bounds] = data[Nuisance::shift]; bounds)
    start = std::clamp(start + brightest() - before, bounds->low, bounds->high);
  return problem;
}

bool needs_reversal(const Objective& reversed, std::size_t set, const TrialResult& best,
                    double deviance_as_is, const FittedCurve& as_is, double tolerance) {
  constexpr double decisive = 25;
  const bool has_errors = !reversed.unknowns().problem().data[set].error.empty();
  const auto sum_of_squares = [&](const FittedCurve& curve) {
    return curve.goodness.chi_square * (has_errors ? 1 : curve.errors[0] * curve.errors[0]);
  };
  FittedCurve curve;
  return best.deviance < deviance_as_is - decisive &&
         !why_unsolvable([&] { curve = final_curve(reversed, set, best.x, tolerance); }) &&
         sum_of_squares(curve) < sum_of_squares(as_is) / 2;
}

}  // namespace filapol

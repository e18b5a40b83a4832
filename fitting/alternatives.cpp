#include "fitting/alternatives.h"

namespace filapol {

FitProblem with_free_mobility(FitProblem problem) {
  for (std::size_t set = 0; set < problem.data.size(); ++set) {
    Adjustment& fraction = problem.data[set][Nuisance::mobile_fraction];
    if (problem.data[set].may_be_immobile && !fraction.same_as &&
        degrees_of_freedom(problem, set) >= 2)
      fraction.bounds = mobile_fraction_bounds;
  }
  return problem;
}

bool needs_free_mobility(const Objective& freer, const Point& all_mobile, const TrialResult& best,
                         double inflation) {
  constexpr double false_alarms = 0.005;
  // The mean of fast and slow cells seems to lack a few percent. A search's coarse meshes err by
  // well below one.
  const double negligible = freer.unknowns().problem().has_replicates() ? 0.05 : 0.01;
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
         deviance - best.deviance > inflation * chance_gain(freed, false_alarms);
}

double inflation_of_mobility(const Objective& freer, const TrialResult& best) {
  const Unknowns& unknowns = freer.unknowns();
  double largest = 1;
  if (!unknowns.problem().has_replicates() || std::isnan(best.deviance)) return largest;
  FailedPoints().attempt([&] {
    const Covariance covariance(unknowns, freer.linearise(best.x, false));
    for (std::size_t n = 0; n < unknowns.size(); ++n) {
      if (unknowns[n].nuisance == Nuisance::mobile_fraction)
        largest = std::max(largest, covariance.along(Quantity{{{n, 1}}}, best).inflation);
    }
  });
  return largest;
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
         .target = std::min(best.x[n], unknown.coordinate.of(1 - notable_immobile_fraction)),
         .detail = Trial::Detail::none});
  }
  return trials;
}

FitProblem with_kymographs_recognised(FitProblem problem, double tolerance) {
  const auto least_deviance = [&] {
    const Unknowns unknowns(problem);
    const Objective objective(unknowns, tolerance);
    double least = INFINITY;
    for (const Point& start : unknowns.starts(4, 1))
      least = std::fmin(least, objective.projected_deviance(start));
    return least;
  };
  for (const FitProblem::Sets& sets : problem.entries()) {
    if (!problem.data[sets.front()].may_be_normalised) continue;
    const auto read_as = [&](bool normalised) {
      for (const std::size_t set : sets) problem.data[set].experiment.over_scan_before = normalised;
    };
    const double as_intensities = least_deviance();
    read_as(true);
    read_as(least_deviance() < as_intensities);
  }
  return problem;
}

FitProblem with_reversed_scan(FitProblem problem, std::size_t set) {
  DataSet& data = problem.data[set];
  const auto brightest = [&] {
    return data.position[std::ranges::max_element(data.value) - data.value.begin()];
  };
  const double before = brightest();
  const auto [least, most] = std::ranges::minmax(data.position);
  for (double& position : data.position) position = least + most - position;
  // A kymograph keeps the order of its frames.
  const auto count = std::ssize(data.value);
  for (std::ptrdiff_t first = 0, end = 0; first < count; first = end) {
    end = data.time.empty()
              ? count
              : std::ranges::upper_bound(data.time, data.time[first]) - data.time.begin();
    for (std::vector<double>* column : {&data.position, &data.value, &data.error}) {
      if (!column->empty()) std::reverse(column->begin() + first, column->begin() + end);
    }
  }
  if (auto& [start, bounds, same_as] = data[Nuisance::shift]; bounds && data.time.empty())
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

#include "fitting/predictions.h"

#include <boost/math/tools/toms748_solve.hpp>

namespace filapol {
namespace {

std::vector<Observable> predicted_observables(const Network& network) {
  std::vector<Observable> ids = network.headline;
  if (!network.is_declared)
    ids.insert(ids.end(), {Observable::fraction_membrane, Observable::spot_half_width});
  constexpr std::size_t most = 6;  // each takes a profile likelihood
  for (const ObservableInfo& observable : network.observables) {
    const bool is_bound = observable.measure == Measure::amount &&
                          network.states[observable.subject].in != Compartment::bulk;
    if (is_bound && ids.size() < most && std::ranges::count(ids, observable.id) == 0)
      ids.push_back(observable.id);
  }
  return ids;
}

/// The first such data set of this cell, or else of the whole fit.
std::optional<std::size_t> first_set(const FitProblem& problem, const Specimen& specimen,
                                     bool (*is_such)(const Experiment&)) {
  std::optional<std::size_t> of_any;
  for (const std::size_t set : problem.all_sets()) {
    if (!is_such(problem.data[set].experiment)) continue;
    if (problem.specimen_of(set) == specimen) return set;
    if (!of_any) of_any = set;
  }
  return of_any;
}

void add_measurable(std::vector<Prediction>& all, const FitProblem& problem,
                    const Specimen& specimen) {
  using enum Prediction::Type;
  const auto scan = first_set(problem, specimen, [](const Experiment& experiment) {
    return experiment.is_along_line() && experiment.place() == Compartment::membrane;
  });
  const int protein = problem.data[scan.value_or(0)].experiment.protein;
  all.push_back({scan_width, "scan_width", kind::length.unit, specimen, scan, {}, protein});
  all.push_back({tip_to_side, "tip_to_side", kind::number.unit, specimen, scan, {}, protein});
  const auto bleach = first_set(problem, specimen, [](const auto& e) { return e.has_bleach(); });
  if (bleach)
    all.push_back({half_time,
                   "half_time",
                   kind::time.unit,
                   specimen,
                   bleach,
                   {},
                   problem.data[*bleach].experiment.protein});
}

/// Of the keys that this condition frees, and of those of the first that it sets or shares.
void add_ratios(std::vector<Prediction>& all, const FitProblem& problem, std::size_t condition) {
  const Condition& own = problem.conditions[condition];
  const auto frees = [](const std::vector<FreeKey>& free, const std::string& key) {
    return std::ranges::count(free, key, [](const FreeKey& one) { return one.start.key; }) > 0;
  };
  std::vector<std::string> keys;
  for (const FreeKey& key : own.free) keys.push_back(key.start.key);
  for (const auto& [start, bounds] : problem.conditions[0].free) {
    if (!frees(own.free, start.key) &&
        (frees(problem.free, start.key) ||
         std::ranges::count(own.settings, start.key, &Setting::key) > 0))
      keys.push_back(start.key);
  }
  for (const std::string& key : keys)
    all.push_back({Prediction::Type::ratio, key, kind::number.unit, {condition}});
}

std::pair<double, double> tip_and_side(ForwardModel& membrane, const Cell& cell, View& optics,
                                       Fidelity fidelity) {
  optics.position = {0, membrane_end(cell)};
  const std::vector<double> ends = membrane(cell, optics, fidelity).density;
  return {ends[0], ends[1]};
}

}  // namespace

std::vector<Prediction> predictions_of(const FitProblem& problem) {
  const Network& network = problem.base.network();
  std::vector<Specimen> specimens{problem.main_specimen()};
  for (std::size_t n = 0; n < problem.conditions.size(); ++n) {
    if (Specimen{n} != specimens[0]) specimens.push_back({n});
  }
  std::vector<Prediction> all;
  for (const Specimen& specimen : specimens) {
    if (network.has(Compartment::membrane)) add_measurable(all, problem, specimen);
    for (const Observable id : predicted_observables(network)) {
      const ObservableInfo& info = network.info(id);
      all.push_back(
          {Prediction::Type::observable, std::string(info.name), info.unit, specimen, {}, id});
    }
    if (specimen.condition > 0) add_ratios(all, problem, *specimen.condition);
  }
  return all;
}

double tip_to_side(ForwardModel& membrane, const Cell& cell, View optics, Fidelity fidelity) {
  const auto [tip, side] = tip_and_side(membrane, cell, optics, fidelity);
  return side > density_floor * tip ? tip / side : NAN;
}

double scan_width(ForwardModel& membrane, const Cell& cell, View optics, Fidelity fidelity) {
  const auto [tip, side] = tip_and_side(membrane, cell, optics, fidelity);
  if (!(std::abs(tip - side) > 1e-6 * tip)) return NAN;
  const double half = (tip + side) / 2;
  const auto above_half = [&](double x) {
    optics.position = {x};
    return membrane(cell, optics, fidelity).density[0] - half;
  };
  boost::uintmax_t iterations = 100;
  const auto [from, to] = boost::math::tools::toms748_solve(
      above_half, 0.0, membrane_end(cell), tip - half, side - half,
      [](double a, double b) { return b - a < 1e-9 * b; }, iterations);
  return from + to;
}

}  // namespace filapol

#include "studies/optimize.h"

#include <fmt/format.h>

#include "model/admissibility.h"
#include "model/errors.h"
#include "model/stopwatch.h"
#include "solver/steady/steady.h"
#include "studies/any_report.h"
#include "studies/context.h"
#include "studies/pareto_search.h"
#include "studies/points.h"
#include "text/digits.h"

namespace filapol {
namespace {

Cell starting_cell(const OptimizeRequest& request) {
  std::vector<Setting> starts;
  for (const FreeKey& key : request.free) starts.push_back(key.start);
  return request.cell.with(starts).resolve();
}

/// One for each point of the front. Throws InputError for a request that makes none.
std::vector<TradeOff> checked_problems(const OptimizeRequest& request) {
  constexpr std::size_t most_points = 1000;
  if (!request.maximize && !request.minimize)
    throw InputError("say what is best, as in --maximize polarization or --minimize power.");
  if (request.maximize && request.minimize)
    throw InputError("--maximize excludes --minimize. Make one of the two a limit instead.");
  if (request.free.empty())
    throw InputError("name the keys that may change, with their bounds, as in --free v_F=0:1.");
  const Cell start = starting_cell(request);
  std::vector problems{TradeOff{request.cell, request.free,
                                request.maximize ? *request.maximize : *request.minimize,
                                request.maximize ? Aim::high : Aim::low}};
  require_observable(start, problems[0].objective, request.maximize ? "--maximize" : "--minimize");

  for (const auto& [id, aim, values] : request.limits) {
    const char* option = aim == Aim::low ? "--at-most" : "--at-least";
    require_observable(start, id, option);
    for (const Constraint& earlier : problems[0].limits) {
      if (earlier.observable != id || earlier.aim != aim) continue;
      throw InputError(fmt::format(
          "{0} {1} is given twice. For a trade-off curve, list its values, as in {0} {1}=1,2.",
          option, start.info(id).name));
    }
    if (values.size() > 1 && problems.size() > 1)
      throw InputError(
          "only one limit can have several values. Give each of the others a single one.");
    if (values.size() > most_points)
      throw InputError(
          fmt::format("{} has more than {} values. Ask for fewer.", option, most_points));
    problems.resize(std::max(problems.size(), values.size()), TradeOff(problems[0]));
    for (std::size_t n = 0; n < problems.size(); ++n)
      problems[n].limits.push_back({id, aim, values[n % values.size()]});
  }
  return problems;
}

template <class Values>
StatedLimit<Values> stated_limit(std::string_view observable, Aim aim, const Values& values) {
  StatedLimit<Values> limit{std::string(observable)};
  (aim == Aim::low ? limit.at_most : limit.at_least) = values;
  return limit;
}

OptimizeSettings settings_of(const OptimizeRequest& request, const Cell& start) {
  OptimizeSettings settings{.held = held_keys(request.cell),
                            .starts = request.starts,
                            .seed = request.seed,
                            .tolerance = request.tolerance.value_or(default_tolerance(start))};
  if (request.maximize) settings.maximize = start.info(*request.maximize).name;
  if (request.minimize) settings.minimize = start.info(*request.minimize).name;
  for (auto [id, aim, values] : request.limits) {
    if (std::ranges::count(values, values[0]) == std::ssize(values)) values.resize(1);
    settings.limits.push_back(stated_limit(start.info(id).name, aim, values));
  }
  for (const auto& [key, bounds] : request.free) settings.free[key.key] = bounds;
  settings.varied = settings.free.names();
  return settings;
}

/// Where a limit's observable hardly responds, the margin for its error is dear.
Warnings costly_margins(const TradeOff& problem, const ParetoPoint& point) {
  Warnings warnings;
  for (std::size_t n = 0; const Constraint& limit : problem.limits) {
    const std::string_view name = problem.base.network().info(limit.observable).name;
    const double spare =
        -limit.excess(point.solved.state.observed(name).value) / std::abs(limit.value);
    const double loss = std::abs(point.limit_gains[n++]) * spare;
    if (!(loss > 1e-3)) continue;
    warnings.push_back(
        {"margin_costly",
         fmt::format(
             "{} is kept inside its limit by more than its error, which may cost {}% of the "
             "{}. A tighter --tolerance narrows that margin.",
             name, format_number(100 * loss, 2),
             problem.base.network().info(problem.objective).name)});
  }
  return warnings;
}

/// A key that has run toward a zero at which there is no cell, and was stopped by rounding alone.
Warnings vanishing_keys(const TradeOff& problem, const ParetoPoint& point) {
  Warnings warnings;
  for (std::size_t n = 0; n < problem.free.size(); ++n) {
    const auto [low, high] = problem.free[n].bounds;
    std::vector<Setting> settings = point.settings;
    if (low * high > 0 || std::abs(settings[n].value) > 1e-8 * (high - low)) continue;
    settings[n].value = 0;
    try {
      static_cast<void>(problem.base.with(settings).resolve());
    } catch (const InputError&) {
      warnings.push_back(
          {"optimum_degenerate",
           fmt::format("the search has run toward {0} = 0, where this case is not defined. No real "
                       "cell has that value. Keep the bounds of {0} away from 0.",
                       settings[n].key)});
    }
  }
  return warnings;
}

Warnings doubts_about(const ParetoPoint& point, int starts) {
  Warnings warnings;
  if (point.agreeing < std::min(starts, 2)) {
    warnings.push_back({"starts_disagree",
                        fmt::format("{} of the {} starts led to this optimum, so a better one may "
                                    "have been missed. Try more with --starts.",
                                    point.agreeing == 0 ? "none" : "only one", starts)});
  }
  if (!point.converged && point.solved.status != Status::infeasible) {
    warnings.push_back(
        {"not_converged",
         "the search has stopped on a slope, so a better cell may lie nearby. It may be pressed "
         "against cells that have no finite solution, as at a rate of 0. Narrow the bounds." +
             (point.unsolvable.empty() ? "" : " It has met one: " + point.unsolvable)});
  }
  return warnings;
}

PointReport describe_optimum(const TradeOff& problem, const ParetoPoint& found, int starts) {
  PointReport point = found.solved;
  set_varied(point, found.settings, problem.base.network());
  const auto gain = [&](double value) { return point.status == Status::infeasible ? NAN : value; };
  std::vector<LimitReport>& limits = point.limits.emplace();
  for (const Constraint& limit : problem.limits) {
    const double of_limit = found.limit_gains[limits.size()];
    const auto [value, error] =
        point.state.observed(problem.base.network().info(limit.observable).name);
    limits.push_back(
        {stated_limit(problem.base.network().info(limit.observable).name, limit.aim, limit.value),
         !std::isnan(of_limit) || limit.excess(value) >= -error,
         gain(std::isnan(of_limit) ? 0 : of_limit)});
  }
  Named<BoundReport>& bounds = point.bounds.emplace();
  if (point.status == Status::failed) return point;

  for (std::size_t n = 0; n < problem.free.size(); ++n) {
    const auto& [key, value, origin] = found.settings[n];
    const auto [low, high] = problem.free[n].bounds;
    if (value == low || value == high)
      bounds[key] = {value == low ? "lower" : "upper", gain(found.bound_gains[n])};
  }
  point.starts_agreeing = found.agreeing;
  point.unsolvable = found.unsolvable;
  append(point.warnings, doubts_about(found, starts));
  append(point.warnings, vanishing_keys(problem, found));
  if (point.is_solved()) append(point.warnings, costly_margins(problem, found));
  return point;
}

}  // namespace

std::optional<std::size_t> OptimizeSettings::ranged_limit() const {
  for (std::size_t n = 0; n < limits.size(); ++n)
    if (limits[n].values().size() > 1) return n;
  return std::nullopt;
}

OptimizeReport study(const OptimizeRequest& request, Context& context) {
  const std::vector<TradeOff> problems = checked_problems(request);
  const Cell start = starting_cell(request);
  OptimizeReport report;
  report.settings = settings_of(request, start);
  require_sensible(report.settings.tolerance);
  report.cell = describe_cell(start);
  context.begin(report);

  const Stopwatch stopwatch;
  std::vector<PointReport> points;
  for (const ParetoPoint& found : find_pareto_front(problems, request, context))
    points.push_back(describe_optimum(problems[points.size()], found, request.starts));
  report.timing.compute_seconds = stopwatch.seconds();

  report.points = PointList(points);
  tally_of(report).add_to(report);
  if (points.size() == 1 && !points[0].state.observables.empty())
    report.cell.drives = describe_cell(report.cell.with(points[0].parameters)).drives;
  for (std::size_t n = 0; n < points.size() && context.is_watched; ++n) {
    if (const auto scene = scene_of(points[n], n, report.cell)) context.show_when_saved(*scene);
  }
  return report;
}

}  // namespace filapol

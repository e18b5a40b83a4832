#include "studies/optimize.h"

#include <fmt/format.h>

#include "io/base/digits.h"
#include "io/commands/commands.h"
#include "io/commands/sweep_records.h"
#include "io/input/observable_text.h"
#include "io/input/ranges.h"
#include "io/input/settings.h"
#include "io/report/galleries.h"
#include "io/store/point_columns.h"
#include "io/store/remarks.h"
#include "model/admissibility.h"
#include "model/errors.h"
#include "model/stopwatch.h"
#include "solver/steady/steady.h"

namespace filapol {
namespace {

const char* side_of(Aim aim) { return aim == Aim::low ? "at_most" : "at_least"; }

TradeOff read_goal(const Case& problem, const OptimizeOptions& options, Front& front) {
  if (!options.maximize && !options.minimize)
    throw InputError("say what is best, as in --maximize polarization or --minimize power.");
  if (options.free.empty())
    throw InputError("name the keys that may change, with their bounds, as in --free v_F=0:1.");
  const char* option = options.maximize ? "--maximize" : "--minimize";
  TradeOff goal{.base = problem.specification,
                .objective = read_observable(
                    options.maximize ? *options.maximize : *options.minimize, option),
                .aim = options.maximize ? Aim::high : Aim::low};
  for (const std::string& text : options.free)
    goal.free.push_back(read_free_key(text, goal.base, front.quantities()));
  require_observable(starting_cell(goal), goal.objective, option);
  return goal;
}

/// Gives each problem the limit, or with a range of values, makes a problem for each.
void add_limit(std::vector<TradeOff>& problems, Aim aim, const std::string& text, Front& front) {
  constexpr std::size_t most_points = 1000;
  const char* option = aim == Aim::low ? "--at-most" : "--at-least";
  const auto [name, values_text] = split_assignment(text, option, "power=0.001:10:5:log");
  const Observable id = read_observable(name, option);
  require_observable(starting_cell(problems[0]), id, option);
  for (const Constraint& earlier : problems[0].limits) {
    if (earlier.observable != id || earlier.aim != aim) continue;
    throw InputError(
        fmt::format("{0} {1} is given twice. For a front, list its values, as in {0} {1}=1,2.",
                    option, info(id).name));
  }
  const std::vector<double> values =
      read_observed_values(values_text, id, option, front.quantities());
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

Json optimize_settings(const OptimizeRequest& request, double tolerance) {
  const TradeOff& first = request.problems[0];
  Json settings{{first.aim == Aim::high ? "maximize" : "minimize", info(first.objective).name},
                {"limits", Json::array()}};
  for (std::size_t n = 0; n < first.limits.size(); ++n) {
    std::vector<double> values;
    for (const TradeOff& problem : request.problems) values.push_back(problem.limits[n].value);
    if (std::ranges::count(values, values[0]) == std::ssize(values)) values.resize(1);
    settings["limits"].push_back({{"observable", info(first.limits[n].observable).name},
                                  {side_of(first.limits[n].aim), values}});
  }
  for (const auto& [start, bounds] : first.free) {
    settings["varied"].push_back(start.key);
    settings["free"][start.key] = {bounds.low, bounds.high};
  }
  settings.update({{"held", held_keys(first.base)},
                   {"starts", request.starts},
                   {"seed", request.seed},
                   {"tolerance", tolerance}});
  return settings;
}

/// Where a limit's observable hardly responds, the margin for its error is dear.
Warnings costly_margins(const TradeOff& problem, const FrontPoint& point, const Json& record) {
  Warnings warnings;
  for (std::size_t n = 0; const Constraint& limit : problem.limits) {
    const std::string_view name = info(limit.observable).name;
    const double spare = -limit.excess(observable_in(record, name).value) / std::abs(limit.value);
    const double loss = std::abs(point.limit_gains[n++]) * spare;
    if (!(loss > 1e-3)) continue;
    warnings.push_back(
        {"margin_costly",
         fmt::format(
             "{} is kept inside its limit by more than its error, which may cost {}% of the "
             "{}. A tighter --tolerance narrows that margin.",
             name, format_number(100 * loss, 2), info(problem.objective).name)});
  }
  return warnings;
}

/// A key that has run toward a zero at which there is no cell, and was stopped by rounding alone.
Warnings vanishing_keys(const TradeOff& problem, const FrontPoint& point) {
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
           fmt::format("the search has run toward {0} = 0, where this case is not defined. That is "
                       "a limit, and no cell. Keep the bounds of {0} away from 0.",
                       settings[n].key)});
    }
  }
  return warnings;
}

Warnings doubts_about(const FrontPoint& point, int starts) {
  Warnings warnings;
  if (point.agreeing < std::min(starts, 2)) {
    warnings.push_back({"starts_disagree",
                        fmt::format("{} of the {} starts led to this optimum, so a better one may "
                                    "have been missed. Try more with --starts.",
                                    point.agreeing == 0 ? "none" : "only one", starts)});
  }
  if (!point.converged && point.solved.outcome.status != PointOutcome::Status::infeasible) {
    warnings.push_back(
        {"not_converged",
         "the search has stopped on a slope, so a better cell may lie nearby. It may be "
         "pressed against cells that have no finite solution, as at a rate of 0. "
         "Narrow the box." +
             (point.unsolvable.empty() ? "" : " It has met one: " + point.unsolvable)});
  }
  return warnings;
}

Json optimum_record(const TradeOff& problem, const FrontPoint& point, int starts) {
  const PointOutcome::Status status = point.solved.outcome.status;
  const auto gain = [&](double value) {
    return encode_number(status == PointOutcome::Status::infeasible ? NAN : value);
  };
  const Json cell = point_record(point.settings, point.solved);
  Json record{{"limits", Json::array()}};
  for (std::size_t n = 0; const Constraint& limit : problem.limits) {
    const std::string_view name = info(limit.observable).name;
    const double of_limit = point.limit_gains[n++];
    const auto [value, error] = observable_in(cell, name);
    record["limits"].push_back({{"observable", name},
                                {side_of(limit.aim), limit.value},
                                {"reached", !std::isnan(of_limit) || limit.excess(value) >= -error},
                                {"gain", gain(std::isnan(of_limit) ? 0 : of_limit)}});
  }
  record.update(cell);
  record["bounds"] = Json::object();
  if (status == PointOutcome::Status::failed) return record;
  for (std::size_t n = 0; n < problem.free.size(); ++n) {
    const auto& [key, value, origin] = point.settings[n];
    const auto [low, high] = problem.free[n].bounds;
    if (value != low && value != high) continue;
    record["bounds"][key] = {{"side", value == low ? "lower" : "upper"},
                             {"gain", gain(point.bound_gains[n])}};
  }
  record["starts_agreeing"] = point.agreeing;
  if (!point.unsolvable.empty()) record["unsolvable"] = point.unsolvable;
  add_warnings(record, doubts_about(point, starts));
  add_warnings(record, vanishing_keys(problem, point));
  if (is_solved(record)) add_warnings(record, costly_margins(problem, point, record));
  return record;
}

}  // namespace

void execute(const Case& problem, const OptimizeOptions& options, Front& front) {
  OptimizeRequest request{.problems = {read_goal(problem, options, front)},
                          .tolerance = options.tolerance,
                          .workers = front.workers(options.threads)};
  request.starts = options.starts.value_or(request.starts);
  request.seed = options.seed.value_or(request.seed);
  for (const std::string& text : options.at_most)
    add_limit(request.problems, Aim::low, text, front);
  for (const std::string& text : options.at_least)
    add_limit(request.problems, Aim::high, text, front);
  const Parameters start = starting_cell(request.problems[0]);
  const double tolerance = request.tolerance.value_or(default_tolerance(start));
  require_sensible(tolerance);
  Json summary = front.start_summary(problem.title, start, optimize_settings(request, tolerance));
  if (!front.begin(problem.name, summary, {})) return;

  const Stopwatch stopwatch;
  const std::vector<FrontPoint> found = optimize(request, front.processes(), front);
  const double seconds = stopwatch.seconds();
  std::vector<Json> records;
  Products products{.listing = listing_of("points", records), .table_name = "optimum"};
  for (std::size_t n = 0; n < found.size(); ++n) {
    records.push_back(optimum_record(request.problems[n], found[n], request.starts));
    if (!is_solved(records[n])) continue;
    products.files[found.size() == 1 ? "best.toml" : fmt::format("best-{}.toml", n + 1)] =
        case_with_warnings(problem.title + ", optimized", *found[n].solved.outcome.parameters,
                           records[n]);
  }
  summarise_points(summary, products.listing);
  if (const auto& only = found[0].solved.outcome.parameters; only && found.size() == 1)
    summary["drives"] = describe_drives(*only);
  products.columns = optimum_columns(summary, products.listing);
  products.galleries = [&] { return optimum_galleries(summary, records); };
  front.finish(summary, seconds, products);
  for (std::size_t n = 0; n < found.size(); ++n)
    show_point(front, n, found[n].settings, found[n].solved.outcome);
}

}  // namespace filapol

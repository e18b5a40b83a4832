#include "studies/sweep.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "exact/closed_form.h"
#include "model/admissibility.h"
#include "model/digest.h"
#include "model/errors.h"
#include "model/stopwatch.h"
#include "solver/stability/growth_rates.h"
#include "solver/steady/steady.h"
#include "studies/any_report.h"
#include "studies/points.h"
#include "studies/worker_pool.h"
#include "text/digits.h"
#include "text/strings.h"

namespace filapol {
namespace {

/// Throws InputError for options that do not go together.
void require_consistent(const SweepRequest& request, const Design& design) {
  const Network& network = request.cell.network();
  std::vector<Setting> changing = design.settings(0);
  if (request.target) {
    for (Setting& setting : changing) setting.value = 1;
    changing.emplace_back(request.target->adjusted, 1);
    try {
      Specification(request.cell.shared_network()).override_with(changing);
    } catch (const InputError&) {
      throw InputError(fmt::format("--adjust {}: the sweep already sets {}. Adjust another key.",
                                   request.target->adjusted,
                                   network.key(request.target->adjusted).parameter));
    }
  }
  if (!request.exact) return;
  if (network.is_declared) require_paper_model(request.cell.resolve(), "the closed form");
  if (std::ranges::count(changing, "D_B", &Setting::key) > 0) {
    throw InputError(
        "--method exact is the limit D_B → ∞, so D_B cannot vary. Leave out one of the two.");
  }
  if (request.sensitivity) {
    throw InputError(
        "the closed form has no sensitivities. For those of the limit D_B → ∞, use --set D_B=inf "
        "in place of --method exact.");
  }
}

/// The case to show with a sweep. If it leaves copies and capacity to the sweep, it gets those of
/// the last point.
Cell typical_cell(const Specification& base, const Design& design) {
  const auto at_last_point = [&](std::string_view parameter) {
    std::vector<Setting> settings = design.settings(design.size() - 1);
    std::erase_if(settings, [&](const Setting& setting) {
      const Key& key = base.network().key(setting.key);
      return key.parameter != parameter || find_objection(key.name, key.range, setting.value);
    });
    return settings;
  };
  const bool has_copies = base.sets("copies") && base.resolve().copies > 0;
  const Specification counted = has_copies ? base : base.with(at_last_point("copies"));
  const Cell cell = counted.resolve();
  return has_exclusion(cell) || !cell.paper ? cell
                                            : counted.with(at_last_point("capacity")).resolve();
}

/// Throws InputError for what such a cell cannot give.
void require_possible(const Cell& cell, const SweepRequest& request, const Design& design) {
  const Network& network = *cell.network;
  if (request.exact) require_paper_model(cell, "the closed form");
  if (request.target) require_observable(cell, request.target->observable, "--target");
  for (const auto& [y, x] : request.plots) {
    for (const std::string& name : {y, x}) {
      if (const auto id = network.observable_named(name)) {
        require_observable(cell, *id, "--plot");
      } else if (network.key(name).parameter == "copies" && cell.copies == 0) {
        throw InputError(fmt::format(
            "--plot: this case has no {}. Give it some, as in --set copies=1e4.", name));
      }
    }
  }
  // If the size of the cell varies, each point says whether its scans fit.
  const auto is_size = [&](const Setting& setting) {
    return !cell.paper ||
           network.key(network.key(setting.key).parameter).kind.name == kind::length.name;
  };
  ScanRequest scans = request.scans;
  if (std::ranges::any_of(design.settings(0), is_size)) {
    scans.blur = 0;
    std::ranges::fill(scans.membrane, 0);
  }
  require_possible(cell, scans);
}

double loosest_default_tolerance(const Specification& base, const Design& design) {
  const auto sets_crowding = [&](const Setting& setting) {
    const Network& network = base.network();
    return network.is_declared
               ? std::ranges::any_of(network.states,
                                     [](const auto& state) { return state.capacity.has_value(); })
               : is_listed(network.key(setting.key).parameter, "copies capacity");
  };
  const bool differs = std::ranges::any_of(design.settings(0), sets_crowding);
  Cell cell = differs ? Cell() : base.resolve();
  for (std::size_t n = 0; differs && !has_exclusion(cell) && n < design.size(); ++n) {
    try {
      cell = base.with(design.settings(n)).resolve();
    } catch (const InputError&) {
      continue;  // the point will say so itself
    }
  }
  return default_tolerance(cell);
}

SweepSettings settings_of(const SweepRequest& request, const Design& design) {
  SweepSettings settings{settings_of(request.target)};
  Digest digest;
  for (const SweepAxis& axis : design.axes()) {
    for (std::size_t column = 0; column < axis.keys.size(); ++column) {
      std::vector<double> values;
      for (std::size_t n = column; n < axis.values.size(); n += axis.keys.size())
        values.push_back(axis.values[n]);
      settings.varied.emplace_back(axis.keys[column]);
      settings.axes[axis.keys[column]] = outline_of(values);
    }
    if (!axis.label_names.empty()) settings.axes["labels"] = axis.label_names;
    digest.add(axis.values);
    for (const std::string& label : axis.labels) digest.add(label + '\0');
  }
  settings.count = design.size();
  settings.digest = digest.value();
  settings.method = request.exact ? "exact" : "solve";
  settings.sensitivity = request.sensitivity;
  settings.scans = request.scans;
  return settings;
}

void add_labels(PointReport& point, const Design& design, std::size_t number) {
  const SweepAxis& table = design.axes().front();
  const std::size_t row = design.choices(number)[0];
  for (std::size_t n = 0; const std::string& label : table.labels_of(row))
    point.labels[table.label_names[n++]] = label;
  if (table.warnings.contains(row)) point.warnings.push_back(table.warnings.at(row));
}

void summarise_sweep(SweepReport& report) {
  PointTally tally(report.cell);
  std::map<int, std::size_t> first_with_trend;
  std::size_t number = 0;
  report.points.for_each([&](const PointReport& point) {
    tally.add(point);
    ++number;
    if (point.state.target) first_with_trend.emplace(point.state.target->trend.value_or(0), number);
  });
  tally.add_to(report);
  if (!first_with_trend.contains(1) || !first_with_trend.contains(-1)) return;
  report.warnings.push_back(
      {"branches_differ",
       fmt::format("the {0} rises with {1} at point {2}, and falls at point {3}. So the target "
                   "may have several solutions, and the points need not lie on one curve. "
                   "Choose among them with --adjust {1}=LOW:HIGH.",
                   report.targeted, report.settings.adjust, first_with_trend[1],
                   first_with_trend[-1])});
}

}  // namespace

void perform(const SweepJob& job, JobResult& result) {
  Specification stated = job.base.with(job.settings);
  const auto steady = [&](const Cell& cell, bool with_sensitivities) {
    return SteadyState(cell, job.tolerance.value_or(default_tolerance(cell)), Communicator::self(),
                       with_sensitivities);
  };
  std::optional<TargetReport> found;
  if (const auto& target = job.target) {
    found = find_target(stated, *target, [&](const Cell& cell) {
      return job.exact ? solve_exactly(require_paper_model(cell, "the closed form"), {}, false)
                       : steady(cell, false).observables();
    });
    stated.override_with(std::array{Setting{target->adjusted, found->adjusted.value}});
  }
  const Cell& cell = result.cell.emplace(stated.resolve());
  const auto solve = [&] {
    const SteadyState state = steady(cell, job.sensitivity);
    return checked_for_stability(state.resolved(job.scans, false), state.ladder());
  };
  result.point = describe_point(
      job.exact ? solve_exactly(require_paper_model(cell, "the closed form"), job.scans, false)
                : solve());
  result.point->state.target = found;
}

std::optional<Scene> scene_of(const PointReport& point, std::size_t number,
                              const CellReport& typical) {
  if (point.status == Status::failed) return std::nullopt;
  const Cell cell = typical.with(point.parameters);
  Result result = point.tolerance ? solve_steady(cell, *point.tolerance, Communicator::self())
                                  : closed_form(cell.paper.value());
  std::vector<std::string> changes;
  for (const auto& [key, value] : point.varied)
    changes.push_back(equation(key, value, 4, cell.network->key(key).kind.unit));
  return Scene{cell, std::move(result.profiles), fmt::format("{}", fmt::join(changes, ", ")),
               int(number)};
}

SweepReport study(const SweepRequest& request, Context& context) {
  if (request.axes.empty())
    throw InputError(
        "a sweep needs --vary, such as --vary D_B=0.1:1000:41:log, or --points FILE.csv.");
  SweepReport report;
  const Design& design = report.design.emplace(request.axes, request.cell);
  if (const std::vector<std::string>& names = request.axes[0].label_names; !names.empty())
    context.note(excerpt(fmt::format("Carried through as labels: {}", fmt::join(names, ", "))));
  Specification base =
      request.target ? ready_to_adjust(request.cell, *request.target) : request.cell;
  require_consistent(request, design);
  if (request.exact) base.override_with(std::array{Setting{"D_B", INFINITY}});
  const Cell typical = typical_cell(base, design);
  require_possible(typical, request, design);

  report.settings = settings_of(request, design);
  report.settings.held = held_keys(base);
  std::optional<double> tolerance = request.tolerance;
  const double loosest = tolerance ? *tolerance : loosest_default_tolerance(base, design);
  // A run that was begun with one default for all its points goes on with that.
  if (const auto chosen = context.chosen_defaults().tolerance; !tolerance && chosen != loosest)
    tolerance = chosen;
  report.settings.tolerance = tolerance.value_or(loosest);
  require_sensible(report.settings.tolerance);
  report.cell = describe_cell(typical);
  report.plots = request.plots;
  if (request.target) report.targeted = typical.info(request.target->observable).name;
  context.begin(report);

  const Stopwatch stopwatch;
  const auto job = [&](std::size_t number) {
    return SweepJob{base,          design.settings(number), request.exact,      tolerance,
                    request.scans, request.target,          request.sensitivity};
  };
  const auto complete = [&](std::size_t number, PointReport& point) {
    set_varied(point, design.settings(number), base.network());
    add_labels(point, design, number);
    if (!context.is_watched) return;
    if (const auto scene = scene_of(point, number, report.cell)) context.show(*scene);
  };
  report.points = WorkerPool(request.threads, context).solve_points(design.size(), job, complete);
  summarise_sweep(report);
  report.timing.compute_seconds = stopwatch.seconds();
  return report;
}

}  // namespace filapol

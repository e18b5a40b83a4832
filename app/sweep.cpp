#include "studies/sweep.h"

#include <fmt/format.h>

#include "app/checkpoints.h"
#include "app/commands.h"
#include "app/progress.h"
#include "app/sweep_records.h"
#include "exact/closed_form.h"
#include "io/base/text.h"
#include "io/input/points_table.h"
#include "io/input/ranges.h"
#include "io/report/present_parts.h"
#include "io/report/sweep_figures.h"
#include "io/store/remarks.h"
#include "model/admissibility.h"
#include "model/errors.h"
#include "solver/steady/steady.h"

namespace filapol {
namespace {

Design read_design(const SweepOptions& options, Run& run) {
  std::vector<SweepAxis> axes;
  if (options.points) {
    Warnings warnings;
    axes.push_back(load_points(*options.points, run.quantities(), warnings));
    for (const Warning& warning : warnings) run.warn(warning);
    if (!axes[0].label_names.empty()) {
      run.console().note(excerpt(
          fmt::format("Carried through as labels: {}", fmt::join(axes[0].label_names, ", "))));
    }
  }
  for (const std::string& text : options.variations)
    axes.push_back(read_variation(text, run.quantities()));
  if (axes.empty())
    throw InputError(
        "a sweep needs --vary, such as --vary D_B=0.1:1000:41:log, or --points FILE.csv.");
  for (const SweepAxis& axis : axes) {
    if (options.method == "exact" && std::ranges::count(axis.keys, "D_B") > 0) {
      throw InputError(
          "--method exact is the limit D_B → ∞, so D_B cannot vary. Leave out one of the two.");
    }
  }
  return Design(std::move(axes));
}

/// The case may leave copies and capacity to the sweep. It then gets those of the last point.
Parameters with_crowding_of(const Design& design, const Specification& base) {
  const auto at_last_point = [&](std::string_view parameter) {
    std::vector<Setting> settings = design.settings(design.size() - 1);
    std::erase_if(settings, [&](const Setting& setting) {
      const Key& key = key_named(setting.key);
      return key.parameter != parameter || find_objection(key.name, key.range, setting.value);
    });
    return settings;
  };
  const bool has_copies = base.sets("copies") && base.resolve().copies > 0;
  const Specification counted = has_copies ? base : base.with(at_last_point("copies"));
  const Parameters p = counted.resolve();
  return has_exclusion(p) ? p : counted.with(at_last_point("capacity")).resolve();
}

/// Each point has the default of its own parameters. This is the loosest of those.
double loosest_default_tolerance(const Design& design, const Specification& base) {
  const auto sets_crowding = [](const Setting& setting) {
    const std::string_view parameter = key_named(setting.key).parameter;
    return parameter == "copies" || parameter == "capacity";
  };
  const bool differs = std::ranges::any_of(design.settings(0), sets_crowding);
  Parameters p = differs ? Parameters{} : base.resolve();
  for (std::size_t n = 0; differs && !has_exclusion(p) && n < design.size(); ++n) {
    try {
      p = base.with(design.settings(n)).resolve();
    } catch (const InputError&) {
      continue;  // the point will say so itself
    }
  }
  return default_tolerance(p);
}

/// The tolerance that the result states. A run that was begun with one default for all its points
/// goes on with that, as if it had been given in the options.
double settle_tolerance(SweepOptions& options, const Design& design, const Specification& base,
                        const Run& run) {
  if (options.tolerance) return *options.tolerance;
  const double loosest = loosest_default_tolerance(design, base);
  const double resumed = run.resumed_settings().value("tolerance", loosest);
  if (resumed != loosest) options.tolerance = resumed;
  return resumed;
}

/// Workers return no profiles, and next to a pipeline it costs nothing to solve a point again.
void show_point(const Design& design, std::size_t point, const Parameters& p,
                const SweepOptions& options, Run& run) {
  const bool exact = options.method == "exact";
  const Result result = exact ? closed_form(p)
                              : solve_steady(p, options.tolerance.value_or(default_tolerance(p)),
                                             Communicator::self());
  std::vector<std::string> changes;
  for (const Setting& setting : design.settings(point)) {
    changes.push_back(equation(setting.key, setting.value, 4, key_named(setting.key).kind.unit));
  }
  run.watcher().show(
      p, result.profiles,
      {int(point), double(point + 1), fmt::format("{}", fmt::join(changes, ", ")), !exact});
}

/// Solves the points from `done` on, in batches of about half a second, and spools their records.
void solve_points(const Sweep& sweep, const Design& design, std::size_t done,
                  const SweepOptions& options, Run& run, Checkpoints& checkpoints) {
  // ParaView's threads do not survive a fork.
  const int workers = run.watcher().active() ? 1 : options.threads.value_or(run.default_threads());
  Progress progress(run.console());
  const std::size_t cores = std::size_t(workers) * run.processes().part().count;
  for (std::size_t batch = 4 * cores; done < design.size();) {
    const Stopwatch stopwatch;
    const std::size_t count = std::min(batch, design.size() - done);
    const std::vector<PointOutcome> outcomes = sweep.solve(done, count, workers, run.processes());
    run.processes().run_on_root([&] {
      for (std::size_t n = 0; n < count; ++n)
        checkpoints.spool().append(point_record(design, done + n, outcomes[n]));
    });
    for (std::size_t n = 0; n < count && run.watcher().active(); ++n) {
      if (outcomes[n].status != PointOutcome::Status::failed)
        show_point(design, done + n, *outcomes[n].parameters, options, run);
    }
    done += count;
    // Every process takes the first one's time, so that all decide alike.
    const double seconds = run.processes().concatenate(std::array{stopwatch.seconds()}).front();
    batch = std::clamp(std::size_t(0.5 * double(count) / seconds), cores,
                       std::min(8 * count, 1000 * cores) + cores);
    checkpoints.offer([&] { return std::vector{double(done)}; });
    progress.update(double(done) / double(design.size()),
                    fmt::format("{} of {} points", done, design.size()));
  }
}

}  // namespace

ExitStatus execute(const SweepOptions& given, Run& run) {
  SweepOptions options = given;
  const Case problem = run.load_case();
  const Design design = read_design(options, run);
  const bool exact = options.method == "exact";
  const Specification base = exact
                                 ? problem.specification.with(std::array{Setting{"D_B", INFINITY}})
                                 : problem.specification;
  const Parameters shown = with_crowding_of(design, base);
  if (exact) require_no_exclusion(shown, "the closed form");
  const double tolerance = settle_tolerance(options, design, base, run);
  require_sensible(tolerance);
  Json settings = sweep_settings(base, design);
  settings.update({{"method", options.method}, {"tolerance", tolerance}});
  Json summary = run.start_summary(problem.title, shown, settings);
  if (const auto earlier = run.open_folder(problem.name, summary)) return *earlier;

  const Sweep sweep(base, design, [&](const Parameters& p) {
    if (exact) return closed_form(p, {p.L}, {});
    return SteadyState(p, options.tolerance.value_or(default_tolerance(p)), Communicator::self())
        .observables();
  });
  const Stopwatch stopwatch;
  Checkpoints checkpoints(run, request_of(summary));
  const auto state = checkpoints.load();
  solve_points(sweep, design, state ? std::size_t(state->at(0)) : 0, options, run, checkpoints);

  const Listing points = checkpoints.listing("points", summary);
  summary["drives"] = describe_drives(points);
  add_warnings(summary, gather_warnings(points));
  summary["failures"] = list_failures(points);
  summary["timing"] = {{"compute_seconds", stopwatch.seconds()}};
  return run.finish(summary, {.listing = points,
                              .columns = sweep_columns(design, points),
                              .table_name = "sweep",
                              .galleries = [&] {
                                return std::vector<Gallery>{{"", sweep_figures(design, points)}};
                              }});
}

}  // namespace filapol

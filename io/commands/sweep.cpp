#include "studies/sweep.h"

#include <fmt/format.h>

#include "exact/closed_form.h"
#include "io/base/digits.h"
#include "io/base/text.h"
#include "io/commands/commands.h"
#include "io/commands/sweep_records.h"
#include "io/input/points_table.h"
#include "io/input/ranges.h"
#include "io/report/galleries.h"
#include "io/store/remarks.h"
#include "io/store/scans.h"
#include "model/admissibility.h"
#include "model/errors.h"
#include "model/stopwatch.h"
#include "solver/steady/steady.h"

namespace filapol {
namespace {

Design read_design(const SweepOptions& options, Front& front) {
  std::vector<SweepAxis> axes;
  if (options.points) {
    Warnings warnings;
    axes.push_back(load_points(*options.points, front.quantities(), warnings));
    for (const Warning& warning : warnings) front.warn(warning);
    if (!axes[0].label_names.empty()) {
      front.note(excerpt(
          fmt::format("Carried through as labels: {}", fmt::join(axes[0].label_names, ", "))));
    }
  }
  for (const std::string& text : options.variations)
    axes.push_back(read_variation(text, front.quantities()));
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

/// The tolerance that the result states. A run that was begun with one default for all its points
/// goes on with that, as if it had been given in the options.
double settle_tolerance(SweepRequest& request, const Front& front) {
  if (request.tolerance) return *request.tolerance;
  const double loosest = loosest_default_tolerance(request);
  const double resumed = front.resumed_settings().value("tolerance", loosest);
  if (resumed != loosest) request.tolerance = resumed;
  return resumed;
}

/// Workers return no profiles, and next to a pipeline it costs nothing to solve a point again.
void show_point(const SweepRequest& request, std::size_t point, const Parameters& p, Front& front) {
  const Result result =
      request.exact
          ? closed_form(p)
          : solve_steady(p, request.tolerance.value_or(default_tolerance(p)), Communicator::self());
  std::vector<std::string> changes;
  for (const Setting& setting : request.design.settings(point))
    changes.push_back(equation(setting.key, setting.value, 4, key_named(setting.key).kind.unit));
  front.show(p, result.profiles,
             {int(point), double(point + 1), fmt::format("{}", fmt::join(changes, ", "))});
}

}  // namespace

void execute(const Case& problem, const SweepOptions& options, Front& front) {
  SweepRequest request{problem.specification,          read_design(options, front),
                       options.method == "exact",      options.tolerance,
                       front.workers(options.threads), front.read(options.scans)};
  const Design& design = request.design;
  if (request.exact) request.base.override_with(std::array{Setting{"D_B", INFINITY}});
  const Parameters shown = typical_case(request);
  if (request.exact) require_paper_model(shown, "the closed form");
  // If the size of the cell varies, each point says whether its scans fit.
  const auto is_size = [](const Setting& setting) {
    return key_named(key_named(setting.key).parameter).kind.name == kind::length.name;
  };
  if (std::ranges::none_of(design.settings(0), is_size)) require_possible(shown, request.scans);
  const double tolerance = settle_tolerance(request, front);
  require_sensible(tolerance);
  Json settings = sweep_settings(request.base, design);
  settings.update({{"method", options.method}, {"tolerance", tolerance}});
  add_scan_settings(settings, request.scans);
  Json summary = front.start_summary(problem.title, shown, settings);
  if (!front.begin(problem.name, summary, {})) return;

  const auto take = [&](std::size_t first, std::span<const SweepPoint> points) {
    front.processes().run_on_root([&] {
      for (std::size_t n = 0; n < points.size(); ++n)
        front.spool().append(point_record(design, first + n, points[n]));
    });
    for (std::size_t n = 0; n < points.size() && front.is_watched(); ++n) {
      if (const PointOutcome& outcome = points[n].outcome;
          outcome.status != PointOutcome::Status::failed)
        show_point(request, first + n, *outcome.parameters, front);
    }
  };
  const Stopwatch stopwatch;
  sweep(request, front.processes(), take, front);

  const Listing points = front.listing("points", summary);
  summary["drives"] = describe_drives(points);
  add_warnings(summary, gather_warnings(points));
  summary["failures"] = list_failures(points);
  front.finish(summary, stopwatch.seconds(),
               {.listing = points,
                .columns = sweep_columns(design, points),
                .table_name = "sweep",
                .galleries = [&] {
                  return std::vector<Gallery>{{"", sweep_figures(design, points)}};
                }});
}

}  // namespace filapol

#include "studies/sweep.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/base/csv.h"
#include "io/base/text.h"
#include "io/commands/base/targets.h"
#include "io/commands/commands.h"
#include "io/commands/sweep_records.h"
#include "io/input/points_table.h"
#include "io/input/ranges.h"
#include "io/report/galleries.h"
#include "io/store/point_columns.h"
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
    axes.push_back(
        options.points_text
            ? parse_points(*options.points_text, *options.points, front.quantities(), warnings)
            : load_points(*options.points, front.quantities(), warnings, front.files()));
    for (const Warning& warning : warnings) front.warn(warning);
    if (options.points_text)
      std::ranges::transform(axes[0].labels, axes[0].labels.begin(), text_in_csv);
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

/// Throws InputError for options that do not go together.
void require_consistent(const SweepRequest& request) {
  std::vector<Setting> changing = request.design.settings(0);
  if (request.target) {
    for (Setting& setting : changing) setting.value = 1;
    changing.push_back({request.target->adjusted, 1});
    try {
      Specification().override_with(changing);
    } catch (const InputError&) {
      throw InputError(fmt::format("--adjust {}: the sweep already sets {}. Adjust another key.",
                                   request.target->adjusted,
                                   key_named(request.target->adjusted).parameter));
    }
  }
  if (!request.exact) return;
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

void require_plottable(const Json& plots, const Parameters& p) {
  for (const Json& plot : plots) {
    for (const std::string name : plot) {
      if (const auto id = observable_named(name)) {
        require_observable(p, *id, "--plot");
      } else if (key_named(name).parameter == "copies" && p.copies == 0) {
        throw InputError(fmt::format(
            "--plot: this case has no {}. Give it some, as in --set copies=1e4.", name));
      }
    }
  }
}

}  // namespace

void execute(const Case& problem, const SweepOptions& options, Front& front) {
  Json extras = options.sensitivity ? Json{{"sensitivity", true}} : Json::object();
  SweepRequest request{.base = problem.specification,
                       .design = read_design(options, front),
                       .exact = options.method == "exact",
                       .tolerance = options.tolerance,
                       .workers = front.workers(options.threads),
                       .scans = front.read(options.scans),
                       .target = read_target(options.target, front, extras),
                       .sensitivity = options.sensitivity};
  require_consistent(request);
  const Design& design = request.design;
  const std::optional<Target>& target = request.target;
  if (target) request.base = ready_to_adjust(request.base, target->adjusted);
  if (request.exact) request.base.override_with(std::array{Setting{"D_B", INFINITY}});
  const Parameters shown = typical_case(request);
  if (request.exact) require_paper_model(shown, "the closed form");
  if (target) require_observable(shown, target->observable, "--target");
  const Json plots = read_plots(options.plots);
  require_plottable(plots, shown);
  // If the size of the cell varies, each point says whether its scans fit.
  const auto is_size = [](const Setting& setting) {
    return key_named(key_named(setting.key).parameter).kind.name == kind::length.name;
  };
  if (std::ranges::none_of(design.settings(0), is_size)) require_possible(shown, request.scans);
  const double tolerance = settle_tolerance(request, front);
  require_sensible(tolerance);
  Json settings = sweep_settings(request.base, design);
  settings.update({{"method", options.method}, {"tolerance", tolerance}});
  settings.update(extras);
  add_scan_settings(settings, request.scans);
  Json summary = front.start_summary(problem.title, shown, settings);
  if (!plots.empty()) summary["plots"] = plots;
  if (!front.begin(problem.name, summary, {})) return;

  const auto take = [&](std::size_t first, std::span<const SweepPoint> points) {
    front.processes().run_on_root([&] {
      for (std::size_t n = first; const SweepPoint& point : points) {
        Json record = point_record(design, n, point);
        if (point.outcome.adjusted)
          record["target"] = encode_target(*target, *point.outcome.adjusted);
        front.spool().put(n++, record);
      }
    });
    for (std::size_t n = 0; n < points.size() && front.is_watched(); ++n)
      show_point(front, first + n, design.settings(first + n), points[n].outcome);
  };
  const Stopwatch stopwatch;
  sweep(request, front.processes(), take, front);

  const Listing points = front.listing("points", summary);
  summarise_points(summary, points);
  if (target) add_warnings(summary, branch_warnings(points));
  Products products{
      .listing = points, .columns = sweep_columns(summary, points), .table_name = "sweep"};
  products.galleries = [&] {
    const auto held = target ? std::optional(target->observable) : std::nullopt;
    return std::vector<Gallery>{{"", sweep_figures(summary, design, points, held)}};
  };
  if (options.points_text) products.files[*options.points] = *options.points_text;
  front.finish(summary, stopwatch.seconds(), products);
}

}  // namespace filapol

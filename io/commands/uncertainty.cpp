#include "studies/uncertainty.h"

#include <fmt/format.h>

#include "io/commands/commands.h"
#include "io/commands/sweep_records.h"
#include "io/commands/uncertainty_summary.h"
#include "io/input/ranges.h"
#include "io/report/galleries.h"
#include "io/store/point_columns.h"
#include "model/errors.h"
#include "model/stopwatch.h"
#include "solver/steady/steady.h"

namespace filapol {
namespace {

UncertaintyRequest read_sampling(const Case& problem, const UncertaintyOptions& options,
                                 Front& front) {
  if (options.spreads.empty()) {
    throw InputError(
        "say what is uncertain, as in --spread D_M=2 for a factor 2, or --spread k_MB=0.05:0.2 for "
        "a range.");
  }
  UncertaintyRequest request{.base = problem.specification,
                             .workers = front.workers(options.threads)};
  for (const std::string& text : options.spreads)
    request.spreads.push_back(read_spread(text, request.base, front.quantities()));
  request.samples = options.samples.value_or(request.samples);
  request.seed = options.seed.value_or(request.seed);
  request.tolerance = options.tolerance.value_or(request.tolerance);
  require_sensible(request.tolerance);
  return request;
}

Json sampling_settings(const UncertaintyRequest& request) {
  Json settings;
  for (const auto& [key, law, median, factor] : request.spreads) {
    settings["spreads"][key] = {
        {"law", law == Spread::Law::log_normal ? "log-normal" : "log-uniform"},
        {"median", median},
        {"factor", factor}};
  }
  settings.update({{"held", held_keys(request.base)},
                   {"samples", request.samples},
                   {"seed", request.seed},
                   {"tolerance", request.tolerance}});
  return settings;
}

}  // namespace

void execute(const Case& problem, const UncertaintyOptions& options, Front& front) {
  const Samples samples(read_sampling(problem, options, front));
  Json summary =
      front.start_summary(problem.title, samples.centre(), sampling_settings(samples.request()));
  if (!front.begin(problem.name, summary, {})) return;

  const Stopwatch stopwatch;
  const Result centre =
      solve_steady(samples.centre(), samples.request().tolerance, front.processes());
  const auto take = [&](std::size_t first, std::span<const SweepPoint> points) {
    front.processes().run_on_root([&] {
      for (std::size_t n = first; const SweepPoint& point : points)
        spool_sample(front.spool(), samples, n++, point);
    });
  };
  samples.solve(front.processes(), take, front);

  const Listing points = front.listing("points", summary);
  Products products{.table_name = "samples", .rows = points, .profiles = &centre.profiles};
  front.processes().run_on_root([&] {
    add_result(summary, centre);
    summarise_points(summary, points);
    summarise_samples(summary, samples, front.spool());
    if (!front.keeps_profiles()) return;
    products.columns = point_columns(points);
    products.files["bands.csv"] = bands_csv(summary["bands"]);
  });
  products.galleries = [&] { return uncertainty_galleries(summary); };
  front.finish(summary, stopwatch.seconds(), products);
  front.show(centre.parameters, centre.profiles, {0, 1, "central cell"});
}

}  // namespace filapol

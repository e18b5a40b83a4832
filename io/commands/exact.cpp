#include "io/commands/commands.h"
#include "io/report/galleries.h"
#include "io/store/scans.h"
#include "model/admissibility.h"
#include "model/stopwatch.h"
#include "studies/base/solve.h"

namespace filapol {

void execute(const Case& problem, const ExactOptions& options, Front& front) {
  const Parameters p = with_infinite_D_B(problem.specification.resolve());
  require_paper_model(p, "the closed form");
  const ScanRequest scans = front.read(options.scans);
  require_possible(p, scans);
  Json settings = Json::object();
  add_scan_settings(settings, scans);
  Json summary = front.start_summary(problem.title, p, settings);
  if (!front.begin(problem.name, summary, {})) return;

  const Stopwatch stopwatch;
  const Result result = solve_exactly(p, scans, front.needs_profiles());
  add_result(summary, result);
  const auto draw = [&] { return std::vector<Gallery>{{"", steady_figures(result, nullptr)}}; };
  front.finish(std::move(summary), stopwatch.seconds(),
               {.profiles = &result.profiles, .galleries = draw});
  front.show(p, result.profiles, {0, 1, "steady state"});
}

}  // namespace filapol

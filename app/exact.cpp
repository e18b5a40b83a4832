#include <limits>

#include "app/commands.h"
#include "exact/closed_form.h"
#include "io/report/steady_figures.h"
#include "model/admissibility.h"

namespace filapol {

ExitStatus execute(const ExactOptions& /*options*/, Run& run) {
  const Case problem = run.load_case();
  Parameters p = problem.specification.resolve();
  require_no_exclusion(p, "the closed form");
  p.D_B = std::numeric_limits<double>::infinity();
  Json summary = run.start_summary(problem.title, p, Json::object());
  if (const auto earlier = run.open_folder(problem.name, summary)) return *earlier;

  const Stopwatch stopwatch;
  const Result result = closed_form(p);
  add_result(summary, result);
  summary["timing"] = {{"compute_seconds", stopwatch.seconds()}};
  const auto draw = [&] { return std::vector<Gallery>{{"", steady_figures(result, nullptr)}}; };
  const ExitStatus status = run.finish(summary, {.profiles = &result.profiles, .galleries = draw});
  run.watcher().show(p, result.profiles, {0, 1, "steady state", false});
  return status;
}

}  // namespace filapol

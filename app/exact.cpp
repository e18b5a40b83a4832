#include <limits>

#include "app/commands.h"
#include "io/save.h"
#include "validation/closed_form.h"

namespace filapol {

ExitStatus execute(const ExactOptions& /*options*/, Run& run) {
  const Case problem = run.load_case();
  Parameters p = problem.specification.resolve();
  p.D_B = std::numeric_limits<double>::infinity();
  Json summary = run.start_summary(problem.title, p, Json::object());
  if (const auto earlier = run.open_folder(problem.name, summary)) return *earlier;

  const Stopwatch stopwatch;
  const Result result = closed_form(p);
  add_result(summary, result);
  summary["timing"] = {{"compute_seconds", stopwatch.seconds()}};
  return run.finish(summary,
                    [&](const auto& folder) { save_steady(folder, summary, result.profiles); });
}

}  // namespace filapol

#include "app/commands.h"
#include "io/save.h"
#include "validation/closed_form.h"

namespace filapol {

ExitStatus execute(const ExactOptions& /*options*/, Run& run) {
  const Case problem = run.load_case();
  const Parameters p = problem.specification.resolve();
  run.open_folder(problem.name);

  const Stopwatch stopwatch;
  const Result result = closed_form(p);
  Json summary = run.start_summary(problem.title);
  add_result(summary, result);
  summary["timing"] = {{"compute_seconds", stopwatch.seconds()}};
  run.finish(summary, [&](const auto& folder) { save_steady(folder, summary, result.profiles); });
  return done;
}

}  // namespace filapol

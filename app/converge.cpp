#include <limits>

#include "app/commands.h"
#include "exact/closed_form.h"
#include "validation/convergence.h"

namespace filapol {

ExitStatus execute(const ConvergeOptions& options, Run& run) {
  const Case problem = run.load_case();
  const Parameters p = problem.specification.resolve();
  Json summary = run.start_summary(problem.title, p, {{"levels", options.levels}});
  if (const auto earlier = run.open_folder(problem.name, summary)) return *earlier;

  const Stopwatch stopwatch;
  const ConvergenceStudy study = study_convergence(p, options.levels, run.processes());
  add_result(summary, study.best);
  summary["truth"] = has_closed_form(p) ? "closed form" : "finer meshes";
  summary["levels"] = study.levels;
  if (!is_well_mixed(p) && !has_exclusion(p)) {
    Parameters mixed = p;
    mixed.D_B = std::numeric_limits<double>::infinity();
    summary["well_mixed_levels"] = study_convergence(mixed, options.levels, run.processes()).levels;
  }
  summary["timing"] = {{"compute_seconds", stopwatch.seconds()}};
  const auto draw = [&] { return std::vector<Gallery>{{"", convergence_figures(summary)}}; };
  const ExitStatus status =
      run.finish(summary, {.profiles = &study.best.profiles, .galleries = draw});
  run.watcher().show_levels(study.best, {});
  return status;
}

}  // namespace filapol

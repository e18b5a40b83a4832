#include <fmt/format.h>

#include "app/commands.h"
#include "solver/steady/steady.h"
#include "solver/transient/evolution.h"
#include "validation/validation.h"

namespace filapol {

ExitStatus execute(const ValidateOptions& options, Run& run) {
  Json summary = run.start_summary("Validation of filapol", {{"quick", options.quick}});
  if (const auto earlier = run.open_folder(options.quick ? "quick" : "full", summary))
    return *earlier;

  const Subject subject{
      .solve = [](const Parameters& p,
                  double tolerance) { return solve_steady(p, tolerance, Communicator::self()); },
      .simulate =
          [&](const Parameters& p, const SimulationPlan& plan) {
            return simulate(p, plan, run.team(options.threads));
          },
      .evolve =
          [](const Parameters& p, const Start& start, std::span<const double> times) {
            return evolve_through(p, start, times, default_evolution_tolerance,
                                  Communicator::self());
          }};
  const Stopwatch stopwatch;
  const Validation validation = validate(subject, options.quick, [&](std::string_view stage) {
    run.console().note(fmt::format("[{:3.0f} s] {}", stopwatch.seconds(), stage));
  });
  summary.update(validation.summary);
  summary["timing"] = {{"compute_seconds", stopwatch.seconds()}};
  return run.finish(summary, {.galleries = [&] { return validation.galleries; }});
}

}  // namespace filapol

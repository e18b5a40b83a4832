#include "studies/simulate.h"

#include "io/commands/commands.h"
#include "io/report/galleries.h"
#include "mesh/resample.h"
#include "model/errors.h"
#include "montecarlo/walk.h"

namespace filapol {
namespace {

SimulationPlan read_plan(const SimulateOptions& options, Front& front) {
  const bool paper = options.method == "paper";
  if (paper ? options.step.has_value() : options.time_step || options.layer) {
    throw InputError(
        "--time-step and --layer belong to --method paper, and --step to --method fast.");
  }
  SimulationPlan plan{.method = paper ? WalkMethod::paper : WalkMethod::fast};
  plan.seed = options.seed.value_or(plan.seed);
  plan.walkers = options.walkers.value_or(plan.walkers);
  plan.bins = options.bins.value_or(plan.bins);
  plan.step = options.step.value_or(plan.step);
  plan.time_step =
      front.read("--time-step", options.time_step, kind::time).value_or(plan.time_step);
  plan.layer = front.read("--layer", options.layer, kind::length).value_or(plan.layer);
  plan.duration = front.read("--duration", options.duration, kind::time);
  plan.max_seconds = front.read("--max-seconds", options.max_seconds, kind::time);
  plan.precision = options.precision;
  if (!plan.precision && !plan.duration && !plan.max_seconds) plan.precision = 0.01;
  return plan;
}

Json encode_optional(std::optional<double> value) { return value ? Json(*value) : Json(); }

/// What decides the walkers' paths and milestones. A resumed run may change its other goals.
Json path_settings(const SimulationPlan& plan) {
  Json settings{{"method", plan.method == WalkMethod::fast ? "fast" : "paper"},
                {"seed", plan.seed},
                {"walkers", plan.walkers},
                {"bins", plan.bins},
                {"duration", encode_optional(plan.duration)}};
  settings.update(plan.method == WalkMethod::fast
                      ? Json{{"step", plan.step}}
                      : Json{{"time_step", plan.time_step}, {"layer", plan.layer}});
  return settings;
}

Json encode_status(const SimulationStatus& status) {
  Json events;
  for (std::size_t n = 0; n < reaction_names.size(); ++n)
    events[reaction_names.at(n)] = std::int64_t(status.events.at(n));
  Json json{{"duration", status.duration},
            {"burn_in", status.burn_in},
            {"steps", std::int64_t(status.steps)},
            {"events", events},
            {"reliable", status.caveat.empty()}};
  if (!status.caveat.empty()) json["caveat"] = status.caveat;
  return json;
}

Json encode_comparison(const Result& simulated, const Result& solved) {
  Json entries = encode_observables(solved.parameters, solved.observables, Role::primary);
  for (const auto& [id, estimate] : simulated.observables)
    entries[info(id).name]["z_score"] = encode_number(z_score(estimate, solved.observables.at(id)));
  return entries;
}

}  // namespace

void execute(const Case& problem, const SimulateOptions& options, Front& front) {
  const Parameters p = problem.specification.resolve();
  const SimulationPlan plan = read_plan(options, front);
  require_supported(p, plan);
  Json summary = front.start_summary(problem.title, p, path_settings(plan));
  summary["settings"]["precision"] = encode_optional(plan.precision);
  summary["settings"]["max_seconds"] = encode_optional(plan.max_seconds);
  if (!front.begin(problem.name, summary, {"precision", "max_seconds"})) return;

  const Comparison found =
      simulate_and_solve(p, plan, team_of(front.processes(), options.threads), front);
  const Result& result = found.simulated;
  add_result(summary, result);
  summary["solver"] = encode_comparison(result, found.solved);
  summary["simulation"] = encode_status(found.status);
  const auto draw = [&] {
    const Profiles expected =
        bin_means(found.solved.profiles, result.profiles.z, result.profiles.s);
    return std::vector<Gallery>{{"", simulation_figures(result, expected)}};
  };
  front.finish(summary, found.seconds, {.profiles = &result.profiles, .galleries = draw});
  front.show(p, result.profiles, {0, 1, "Monte Carlo"});
}

}  // namespace filapol

#include <cmath>

#include <fmt/format.h>

#include "app/checkpoints.h"
#include "app/commands.h"
#include "app/progress.h"
#include "io/report/steady_figures.h"
#include "mesh/bin_means.h"
#include "model/errors.h"
#include "montecarlo/fast_walk.h"
#include "montecarlo/paper_walk.h"
#include "montecarlo/simulation.h"
#include "solver/steady/steady.h"

namespace filapol {
namespace {

SimulationPlan read_plan(const SimulateOptions& options, Run& run) {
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
  plan.time_step = run.read("--time-step", options.time_step, kind::time).value_or(plan.time_step);
  plan.layer = run.read("--layer", options.layer, kind::length).value_or(plan.layer);
  plan.duration = run.read("--duration", options.duration, kind::time);
  plan.max_seconds = run.read("--max-seconds", options.max_seconds, kind::time);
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

/// A rough guess at the duration that a precision needs, before there are events to tell.
/// Hand-overs come in bursts, and the flux is the difference of two such counts.
double guess_duration(const Result& solved, double precision) {
  const Values values = values_of(solved.observables);
  const double one_way = gross_sizes(solved.parameters, values).at(Observable::flux);
  if (one_way == 0) return 0;
  const double net = std::max(std::abs(values.at(Observable::flux)), one_way / 3);
  return 2 * std::max(1 / one_way, one_way / (net * net)) / (precision * precision);
}

/// The simulated time at which the run will probably end, if no time limit ends it first.
double expected_duration(const Simulation& simulation, const SimulationPlan& plan,
                         const Result& solved) {
  double duration = plan.duration.value_or(std::numeric_limits<double>::infinity());
  if (!plan.precision) return duration;
  const SimulationStatus& status = simulation.status();
  const double needed = status.caveat.empty() && status.duration > 0
                            ? status.duration * std::pow(status.precision / *plan.precision, 2)
                            : guess_duration(solved, *plan.precision);
  return std::min(duration, std::max(needed, simulation.shortest_duration()));
}

void announce_cost(const Run& run, const SimulationPlan& plan, double duration, double seconds) {
  run.console().note(
      fmt::format("A precision of {:g}% needs about {:.1g} steps, which will take about {} here.{}",
                  100 * *plan.precision, duration / plan.time_step, format_seconds(seconds),
                  seconds > 600 ? " --method fast is much quicker." : ""));
}

void run_to_the_end(Simulation& simulation, const SimulationPlan& plan, const Result& solved,
                    Run& run, Checkpoints& checkpoints) {
  Progress progress(run.console());
  bool announced = plan.method != WalkMethod::paper || !plan.precision;
  while (simulation.advance(0.2), !simulation.finished()) {
    checkpoints.offer([&] { return simulation.save(); });
    const SimulationStatus& status = simulation.status();
    if (status.duration == 0) continue;
    const double duration = expected_duration(simulation, plan, solved);
    const double unlimited = status.seconds * duration / status.duration;
    if (!announced && status.seconds > 0.1) {
      announce_cost(run, plan, duration, unlimited);
      announced = true;
    }
    const double total = std::min(unlimited, plan.max_seconds.value_or(unlimited));
    progress.update(simulation.seconds() / total, total - simulation.seconds(),
                    status.caveat.empty() ? fmt::format("error {:.2g}%", 100 * status.precision)
                                          : "too early for error bars");
  }
}

Json encode_status(const SimulationStatus& status) {
  Json events;
  for (std::size_t n = 0; n < reaction_names.size(); ++n) {
    events[reaction_names.at(n)] = std::int64_t(status.events.at(n));
  }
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
  for (const auto& [id, estimate] : simulated.observables) {
    entries[info(id).name]["z_score"] = encode_number(z_score(estimate, solved.observables.at(id)));
  }
  return entries;
}

}  // namespace

ExitStatus execute(const SimulateOptions& options, Run& run) {
  const Case problem = run.load_case();
  const Parameters p = problem.specification.resolve();
  const SimulationPlan plan = read_plan(options, run);
  Simulation simulation(p, plan, run.team(options.threads));
  Json summary = run.start_summary(problem.title, p, path_settings(plan));
  Checkpoints checkpoints(run, request_of(summary));
  summary["settings"]["precision"] = encode_optional(plan.precision);
  summary["settings"]["max_seconds"] = encode_optional(plan.max_seconds);
  if (const auto earlier = run.open_folder(problem.name, summary)) return *earlier;

  if (plan.method == WalkMethod::paper) {
    for (const auto& warning : paper_walk_warnings(p, plan.time_step, plan.layer))
      run.warn(warning);
  }
  if (const auto state = checkpoints.load()) simulation.restore(*state);
  const Result solved = solve_steady(p, default_tolerance(p), Communicator::self());
  run_to_the_end(simulation, plan, solved, run, checkpoints);

  const Result result = simulation.result();
  const SimulationStatus& status = simulation.status();
  add_result(summary, result);
  summary["solver"] = encode_comparison(result, solved);
  summary["simulation"] = encode_status(status);
  summary["timing"] = {{"compute_seconds", simulation.seconds()}};
  if (!status.caveat.empty()) run.warn({"too_few_samples", status.caveat + ". Run for longer."});
  if (plan.method == WalkMethod::fast && status.caveat.empty() &&
      status.precision < fast_walk_bias(plan.step)) {
    run.warn({"step_bias",
              fmt::format("at this precision, a bias of up to {:.2g}% from the step may show. "
                          "Halving --step cuts it to a quarter.",
                          100 * fast_walk_bias(plan.step))});
  }
  const auto draw = [&] {
    const Profiles expected = bin_means(solved.profiles, result.profiles.z, result.profiles.s);
    return std::vector<Gallery>{{"", simulation_figures(result, expected)}};
  };
  const ExitStatus outcome = run.finish(summary, {.profiles = &result.profiles, .galleries = draw});
  run.watcher().show(p, result.profiles, {0, 1, "Monte Carlo", false});
  return outcome;
}

}  // namespace filapol

#include "studies/simulate.h"

#include <fmt/format.h>

#include "mesh/resample.h"
#include "model/errors.h"
#include "model/paper_observables.h"
#include "montecarlo/fast_walk.h"
#include "montecarlo/network_walk.h"
#include "montecarlo/paper_walk.h"
#include "solver/runtime/cancellation.h"
#include "solver/runtime/machine.h"
#include "solver/steady/steady.h"
#include "studies/any_report.h"
#include "studies/checkpoint.h"
#include "text/digits.h"
#include "text/strings.h"

namespace filapol {
namespace {

SimulationPlan checked_plan(const SimulateRequest& request, const Cell& cell) {
  SimulationPlan plan = request.plan;
  if (plan.method == WalkMethod::paper ? request.step.has_value()
                                       : request.time_step || request.layer) {
    throw InputError(
        "--time-step and --layer belong to --method paper, and --step to --method fast.");
  }
  plan.step = request.step.value_or(plan.step);
  plan.time_step = request.time_step.value_or(plan.time_step);
  plan.layer = request.layer.value_or(plan.layer);
  // The walk of a network has fewer control variates, and so needs more steps.
  if (!plan.precision && !plan.duration && !plan.max_seconds)
    plan.precision = cell.paper ? 0.01 : 0.02;
  return plan;
}

SimulateSettings settings_of(const SimulationPlan& plan) {
  const bool fast = plan.method == WalkMethod::fast;
  const auto only_if = [](bool used, double value) {
    return used ? std::optional(value) : std::nullopt;
  };
  return {fast ? "fast" : "paper",
          plan.seed,
          plan.walkers,
          plan.bins,
          plan.duration,
          only_if(fast, plan.step),
          only_if(!fast, plan.time_step),
          only_if(!fast, plan.layer),
          plan.precision,
          plan.max_seconds};
}

/// A rough guess at the duration that a precision needs, before there are events to tell.
/// Hand-overs come in bursts, and the flux is the difference of two such counts.
double guess_duration(const Result& solved, double precision) {
  if (!solved.cell.paper) return 0;
  const Values values = values_of(solved.observables);
  const double one_way = gross_sizes(*solved.cell.paper, values).at(Observable::flux);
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

void announce_cost(Context& context, const SimulationPlan& plan, double duration, double seconds) {
  context.note(
      fmt::format("A precision of {:g}% needs about {:.1g} steps, which will take about {} here.{}",
                  100 * *plan.precision, duration / plan.time_step, format_seconds(seconds),
                  seconds > 600 ? " --method fast is much quicker." : ""));
}

void run_to_the_end(Simulation& simulation, const SimulationPlan& plan, const Result& solved,
                    Context& context) {
  bool announced = plan.method != WalkMethod::paper || !plan.precision;
  while (simulation.advance(0.2), !simulation.finished()) {
    context.pause([&] { return simulation.save(); });
    const SimulationStatus& status = simulation.status();
    if (status.duration == 0) continue;
    const double duration = expected_duration(simulation, plan, solved);
    const double unlimited = status.seconds * duration / status.duration;
    if (!announced && status.seconds > 0.1) {
      announce_cost(context, plan, duration, unlimited);
      announced = true;
    }
    const double total = std::min(unlimited, plan.max_seconds.value_or(unlimited));
    context.progress(simulation.seconds() / total, total - simulation.seconds(),
                     status.caveat.empty() ? fmt::format("error {:.2g}%", 100 * status.precision)
                                           : "too early for error bars");
  }
}

void warn_of_errors(const Cell& cell, const SimulationPlan& plan, const SimulationStatus& status,
                    Context& context) {
  const double bias = cell.paper ? fast_walk_bias(plan.step) : network_walk_bias(cell, plan.step);
  if (!status.caveat.empty()) {
    context.warn({"too_few_samples", status.caveat + ". Run for longer."});
  } else if (plan.method == WalkMethod::fast && status.precision < bias) {
    context.warn({"step_bias",
                  fmt::format("at this precision, a bias of up to {:.2g}% from the step may show. "
                              "Halving --step cuts it to a quarter.",
                              100 * bias)});
  }
}

/// A network may have states and places that hardly any walker reaches, however long the run is for
/// the rest.
void warn_of_rare_places(const Result& result, const Result& solved, Context& context) {
  std::vector<std::string> names;
  for (const auto& [id, found] : result.observables) {
    const ObservableInfo& observable = result.cell.info(id);
    const Measure measure = observable.measure;
    const Estimate expected = solved.observables.at(id);
    const bool is_density =
        measure == Measure::amount || measure == Measure::near || measure == Measure::far;
    const bool is_unseen =
        found.error == 0 && found.value == 0 && std::abs(expected.value) > expected.error;
    if (is_unseen || (is_density && found.error > 0.2 * found.value))
      names.emplace_back(observable.name);
  }
  if (names.empty()) return;
  context.warn(
      {"too_few_samples",
       fmt::format("too few walkers have contributed to {}, so the error bars there cannot "
                   "be trusted. Run for longer.",
                   in_words(names))});
}

void explain_missing_formulas(const Result& solved, Observations& found) {
  for (auto& [name, observation] : found) {
    const Observable id = solved.cell.network->observable_named(name).value();
    if (solved.cell.info(id).measure == Measure::formula && !std::isfinite(observation.value) &&
        std::isfinite(solved.observables.at(id).value)) {
      observation.note =
          "its formula needs a dissipation, which a walk does not measure, or a place that no "
          "walker has reached";
    }
  }
}

SimulateReport::Walk describe_walk(const SimulationStatus& status) {
  return {status.duration, status.burn_in,        std::int64_t(status.steps),
          status.events,   status.caveat.empty(), status.caveat};
}

}  // namespace

Team team_of(const Context& context, std::optional<int> threads) {
  const Communicator& processes = context.processes;
  return {threads.value_or(default_workers(processes)), processes.part().rank,
          processes.part().count, [processes](std::span<const double> mine) {
            CancellationCheck::poll();
            return processes.concatenate(mine);
          }};
}

SimulateReport study(const SimulateRequest& request, Context& context) {
  const Cell cell = request.cell.resolve();
  const SimulationPlan plan = checked_plan(request, cell);
  require_supported(cell, plan);
  SimulateReport report;
  report.settings = settings_of(plan);
  report.cell = describe_cell(cell);
  context.begin(report);

  Simulation simulation(cell, plan, team_of(context, request.threads));
  if (plan.method == WalkMethod::paper) {
    for (const auto& warning : paper_walk_warnings(*cell.paper, plan.time_step, plan.layer))
      context.warn(warning);
  }
  if (const auto saved = resumed<SimulationState>(context)) simulation.restore(*saved);
  const Result solved = solve_steady(cell, default_tolerance(cell), Communicator::self());
  run_to_the_end(simulation, plan, solved, context);
  warn_of_errors(cell, plan, simulation.status(), context);

  const Result result = simulation.result();
  if (!cell.paper && simulation.status().caveat.empty())
    warn_of_rare_places(result, solved, context);
  context.show_result(result, "Monte Carlo");
  report.set_state_from(result);
  explain_missing_formulas(solved, report.state.observables);
  for (const auto& [name, exact] : describe_observables(cell, solved.observables, Role::primary))
    report.solver[name] = {exact, z_score(report.state.observed(name), exact)};
  report.simulation = describe_walk(simulation.status());
  if (context.keeps_profiles)
    report.expected =
        as_shown(bin_means(solved.profiles, result.profiles.z, result.profiles.s), cell);
  report.timing.compute_seconds = simulation.seconds();
  return report;
}

}  // namespace filapol

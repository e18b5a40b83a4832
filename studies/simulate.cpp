#include "studies/simulate.h"

#include "montecarlo/fast_walk.h"
#include "montecarlo/paper_walk.h"
#include "solver/runtime/cancellation.h"
#include "solver/runtime/machine.h"
#include "solver/steady/steady.h"
#include "studies/base/pace.h"

namespace filapol {
namespace {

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

void announce_cost(Monitor& monitor, const SimulationPlan& plan, double duration, double seconds) {
  monitor.note(
      fmt::format("A precision of {:g}% needs about {:.1g} steps, which will take about {} here.{}",
                  100 * *plan.precision, duration / plan.time_step, format_seconds(seconds),
                  seconds > 600 ? " --method fast is much quicker." : ""));
}

void run_to_the_end(Simulation& simulation, const SimulationPlan& plan, const Result& solved,
                    Monitor& monitor) {
  bool announced = plan.method != WalkMethod::paper || !plan.precision;
  while (simulation.advance(0.2), !simulation.finished()) {
    monitor.pause([&] { return simulation.save(); });
    const SimulationStatus& status = simulation.status();
    if (status.duration == 0) continue;
    const double duration = expected_duration(simulation, plan, solved);
    const double unlimited = status.seconds * duration / status.duration;
    if (!announced && status.seconds > 0.1) {
      announce_cost(monitor, plan, duration, unlimited);
      announced = true;
    }
    const double total = std::min(unlimited, plan.max_seconds.value_or(unlimited));
    monitor.progress(simulation.seconds() / total, total - simulation.seconds(),
                     status.caveat.empty() ? fmt::format("error {:.2g}%", 100 * status.precision)
                                           : "too early for error bars");
  }
}

}  // namespace

Team team_of(const Communicator& processes, std::optional<int> threads) {
  return {threads.value_or(default_workers(processes)), processes.part().rank,
          processes.part().count, [processes](std::span<const double> mine) {
            CancellationCheck::poll();
            return processes.concatenate(mine);
          }};
}

Comparison simulate_and_solve(const Parameters& p, const SimulationPlan& plan, Team team,
                              Monitor& monitor) {
  Simulation simulation(p, plan, std::move(team));
  if (plan.method == WalkMethod::paper) {
    for (const auto& warning : paper_walk_warnings(p, plan.time_step, plan.layer))
      monitor.warn(warning);
  }
  if (const std::vector<double> saved = monitor.resume({}); !saved.empty())
    simulation.restore(saved);
  const Result solved = solve_steady(p, default_tolerance(p), Communicator::self());
  run_to_the_end(simulation, plan, solved, monitor);

  const SimulationStatus& status = simulation.status();
  if (!status.caveat.empty())
    monitor.warn({"too_few_samples", status.caveat + ". Run for longer."});
  if (plan.method == WalkMethod::fast && status.caveat.empty() &&
      status.precision < fast_walk_bias(plan.step)) {
    monitor.warn({"step_bias",
                  fmt::format("at this precision, a bias of up to {:.2g}% from the step may show. "
                              "Halving --step cuts it to a quarter.",
                              100 * fast_walk_bias(plan.step))});
  }
  return {simulation.result(), solved, status, simulation.seconds()};
}

}  // namespace filapol

#pragma once

#include "montecarlo/simulation.h"
#include "solver/runtime/communicator.h"
#include "studies/base/monitor.h"

namespace filapol {

struct Comparison {
  Result simulated, solved;
  SimulationStatus status;
  double seconds{};  ///< of walking, before a restart too
};

/// The processes of a walk, and the threads of each: by default, its cores.
Team team_of(const Communicator& processes, std::optional<int> threads);

/// A Monte Carlo run, beside the solver's answer. Collective over the team.
Comparison simulate_and_solve(const Parameters& p, const SimulationPlan& plan, Team team,
                              Monitor& monitor);

}  // namespace filapol

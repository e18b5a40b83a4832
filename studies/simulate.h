#pragma once

#include "montecarlo/plan.h"
#include "studies/report.h"

// A Monte Carlo run, beside the solver's answer.

namespace filapol {

class Context;
struct Team;

struct SimulateRequest {
  Specification cell;
  SimulationPlan plan;                           ///< the next three override its members
  std::optional<double> step, time_step, layer;  ///< each belongs to one of the two walks
  std::optional<int> threads;
};

struct SimulateSettings {
  std::string method;
  std::uint64_t seed{};
  int walkers{}, bins{};
  std::optional<double> duration, step, time_step, layer;
  std::optional<double> precision, max_seconds;  ///< a resumed run may change these two
  FILAPOL_FIELDS(method, seed, walkers, bins, or_null(duration), step, time_step, layer,
                 or_null(precision), or_null(max_seconds))
};

struct SimulateReport : Report {
  /// The solver's value, and by how many errors the walk's lies above it.
  struct Solved : Observation {
    double z_score{};
    FILAPOL_FIELDS(inlined(static_cast<Observation&>(*this)), z_score)
  };
  /// As in a SimulationStatus.
  struct Walk {
    double duration{}, burn_in{};
    std::int64_t steps{};
    Named<std::int64_t> events;
    bool reliable{};
    std::string caveat;
    FILAPOL_FIELDS(duration, burn_in, steps, events, reliable, if_set(caveat))
  };

  static constexpr std::string_view command = "simulate";
  SimulateSettings settings;
  Named<Solved> solver;
  Walk simulation;
  FILAPOL_FIELDS(inlined(cell), inlined(state), solver, simulation)

  Profiles expected;  ///< the solver's means over the bins of the walk
};

SimulateReport study(const SimulateRequest& request, Context& context);

/// The processes of a walk, and the threads of each: by default, its cores.
Team team_of(const Context& context, std::optional<int> threads);

}  // namespace filapol

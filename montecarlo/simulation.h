#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "model/named.h"
#include "model/result.h"
#include "montecarlo/plan.h"

namespace filapol {

class Ensemble;
class Estimator;

/// The processes that share a simulation, and the threads of this one.
struct Team {
  int threads = 1;
  int rank = 0;
  int ranks = 1;
  /// Returns every process's values, in order of rank.
  std::function<std::vector<double>(std::span<const double>)> concatenate =
      [](std::span<const double> mine) { return std::vector(mine.begin(), mine.end()); };
};

/// How a simulation stood at its last milestone. Steps and events are those after the burn-in.
struct SimulationStatus {
  double duration{};
  double burn_in{};
  double seconds{};  ///< on the wall clock
  double steps{};
  Named<std::int64_t> events;  ///< of each direction of each reaction
  /// Why the error bars cannot be trusted yet. Empty if they can.
  std::string caveat;
  /// The largest error of the main observables, relative to the value or its floor.
  double precision = 1;
};

/// What a simulation needs in order to go on after a pause.
struct SimulationState {
  int next_milestone{};
  double seconds{};
  std::vector<double> walkers;  ///< what `Ensemble::save` gives, for all processes
  FILAPOL_FIELDS(next_milestone, seconds, walkers)
};

/// A Monte Carlo run. Every function that is not an accessor is collective over the team.
///
/// All walkers pass the same milestones in simulated time, eight for each doubling, and a run ends
/// only at one. So its result depends on neither the team nor on where it was paused.
class Simulation {
 public:
  /// Throws InputError for what the walks do not support.
  Simulation(const Cell& cell, const SimulationPlan& plan, Team team = {});
  ~Simulation();

  /// Works toward the next milestone, for at most about this long.
  void advance(double seconds);

  [[nodiscard]] bool finished() const { return finished_; }
  [[nodiscard]] const SimulationStatus& status() const { return status_; }
  /// On the wall clock, the time before a restart included.
  [[nodiscard]] double seconds() const { return seconds_; }
  /// The duration that a run has to reach for its burn-in to be long enough.
  [[nodiscard]] double shortest_duration() const;

  /// The estimates of a finished run, with histograms.
  [[nodiscard]] Result result() const;

  [[nodiscard]] SimulationState save() const;
  /// Takes up what a simulation with the same parameters and plan saved, on any team.
  void restore(const SimulationState& state);

 private:
  [[nodiscard]] double milestone(int number) const;
  void pass_milestone();

  Cell cell_;
  SimulationPlan plan_;
  Team team_;
  std::unique_ptr<Estimator> estimator_;
  std::unique_ptr<Ensemble> ensemble_;
  double relaxation_time_;
  double first_milestone_;
  int next_milestone_ = 0;
  double seconds_ = 0;
  bool finished_ = false;
  SimulationStatus status_;
};

/// Runs a simulation to its end.
Result simulate(const Cell& cell, const SimulationPlan& plan, Team team = {});

}  // namespace filapol

#include "montecarlo/simulation.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "montecarlo/ensemble.h"

namespace filapol {
namespace {

constexpr int milestones_per_epoch = 8;
constexpr double relaxations_to_burn = 4;
constexpr double fewest_events = 200;

int epoch_of(int milestone) {
  return (milestone + milestones_per_epoch - 1) / milestones_per_epoch;
}

/// The first milestone is early enough that even the shortest run has a result. If the plan has a
/// duration, it lies a whole number of epochs before the end.
double first_milestone(double relaxation, const SimulationPlan& plan) {
  const double early = 1e-5 * relaxation;
  if (!plan.duration) return early;
  const double end = *plan.duration / plan.walkers;
  return std::ldexp(end, -std::max(Ensemble::kept_epochs, std::ilogb(end / early)));
}

std::string find_caveat(const Reading& reading, double burn_in, double relaxation) {
  if (reading.rarest_events < fewest_events) {
    return fmt::format(
        "the run saw too few events for its error bars to mean anything: {} of the "
        "rarest kind, where {} are needed",
        reading.rarest_events, fewest_events);
  }
  if (burn_in < relaxations_to_burn * std::max(relaxation, reading.relaxation_time)) {
    return "the run was too short for the walkers to forget their start, so its error bars may be "
           "too small";
  }
  return {};
}

/// The errors of the watched observables, relative to their values or their floors.
Values relative_errors(const Reading& reading) {
  Values errors;
  for (const Observable id : reading.watched) {
    const auto [value, error] = reading.observables.at(id);
    const double floor = reading.floors.contains(id) ? reading.floors.at(id) : 0;
    errors[id] = error > 0 ? error / std::max(std::abs(value), floor) : 0;
  }
  return errors;
}

}  // namespace

Simulation::Simulation(const Cell& cell, const SimulationPlan& plan, Team team)
    : cell_(cell), plan_(plan), team_(std::move(team)) {
  require_supported(cell, plan);
  relaxation_time_ = time_to_forget(cell);
  estimator_ =
      cell.paper ? make_paper_estimator(*cell.paper, plan) : make_network_estimator(cell, plan);
  const auto first_walker = [&](int rank) {
    return int(std::int64_t{plan.walkers} * rank / team_.ranks);
  };
  ensemble_ = std::make_unique<Ensemble>(cell, plan, *estimator_, first_walker(team_.rank),
                                         first_walker(team_.rank + 1));
  first_milestone_ = first_milestone(relaxation_time_, plan);
}

Simulation::~Simulation() = default;

double Simulation::milestone(int number) const {
  return std::ldexp(first_milestone_, number / milestones_per_epoch) *
         std::exp2(double(number % milestones_per_epoch) / milestones_per_epoch);
}

double Simulation::shortest_duration() const {
  return std::ldexp(relaxations_to_burn * relaxation_time_, Ensemble::kept_epochs) * plan_.walkers;
}

void Simulation::advance(double seconds) {
  using Clock = std::chrono::steady_clock;
  using Seconds = std::chrono::duration<double>;
  const Clock::time_point start = Clock::now();
  const bool arrived =
      ensemble_->advance(milestone(next_milestone_), epoch_of(next_milestone_), team_.threads,
                         start + std::chrono::duration_cast<Clock::duration>(Seconds(seconds)));
  const std::vector<double> all_arrived = team_.concatenate(std::array{double(arrived)});
  // Every process takes the first one's time, so that all decide alike.
  seconds_ += team_.concatenate(std::array{Seconds(Clock::now() - start).count()}).front();
  if (std::ranges::min(all_arrived) > 0) pass_milestone();
}

void Simulation::pass_milestone() {
  const Reading reading = estimator_->read(
      Sample(team_.concatenate(ensemble_->tallies(estimator_->sums())), plan_.walkers));
  const int epoch = epoch_of(next_milestone_);
  const int dropped = epoch - Ensemble::kept_epochs;
  status_ = {.duration = plan_.walkers * milestone(next_milestone_),
             .burn_in = dropped < 0 ? 0 : plan_.walkers * milestone(dropped * milestones_per_epoch),
             .seconds = seconds_,
             .steps = reading.steps,
             .events = reading.events};
  status_.caveat = find_caveat(reading, status_.burn_in / plan_.walkers, relaxation_time_);
  const Values errors = relative_errors(reading);
  status_.precision = std::ranges::max_element(errors, {}, &Values::value_type::second)->second;

  ++next_milestone_;
  const double growth = milestone(1) / milestone(0);
  finished_ =
      (plan_.precision && status_.caveat.empty() && status_.precision <= *plan_.precision) ||
      (plan_.duration && status_.duration * std::sqrt(growth) > *plan_.duration) ||
      (plan_.max_seconds && seconds_ * growth > *plan_.max_seconds);
  if (!finished_ && epoch_of(next_milestone_) > epoch) ensemble_->begin_epoch(epoch + 1);
}

Result Simulation::result() const {
  const Sample sample(team_.concatenate(ensemble_->tallies(estimator_->row_size())), plan_.walkers);
  const Reading reading = estimator_->read(sample);
  Result result{cell_, reading.observables, estimator_->histograms(sample)};
  if (!plan_.precision) return result;

  Accuracy& accuracy = result.accuracy.emplace(Accuracy{.tolerance = *plan_.precision});
  for (const auto& [id, floor] : reading.floors) accuracy.floors[id] = *plan_.precision * floor;
  for (const auto& [id, error] : relative_errors(reading)) {
    if (error > *plan_.precision || !status_.caveat.empty()) accuracy.missed.push_back(id);
  }
  return result;
}

SimulationState Simulation::save() const {
  return {next_milestone_, seconds_, team_.concatenate(ensemble_->save())};
}

void Simulation::restore(const SimulationState& state) {
  ensemble_->restore(state.walkers);
  next_milestone_ = state.next_milestone;
  seconds_ = state.seconds;
}

Result simulate(const Cell& cell, const SimulationPlan& plan, Team team) {
  Simulation simulation(cell, plan, std::move(team));
  while (!simulation.finished()) simulation.advance(0.2);
  return simulation.result();
}

}  // namespace filapol

#include "montecarlo/simulation.h"

#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "model/groups.h"
#include "montecarlo/ensemble.h"
#include "montecarlo/statistics.h"

namespace filapol {
namespace {

constexpr int milestones_per_epoch = 8;
constexpr double relaxations_to_burn = 4;
constexpr double fewest_events = 200;
/// A flux or a power counts as vanishing below this share of the one-way terms that cancel in it.
constexpr double floor_fraction = 0.1;

int epoch_of(int milestone) {
  return (milestone + milestones_per_epoch - 1) / milestones_per_epoch;
}

/// The first milestone is early enough that even the shortest run has a result. If the plan has a
/// duration, it lies a whole number of epochs before the end.
double first_milestone(const Parameters& p, const SimulationPlan& plan) {
  const double early = 1e-5 * relaxation_time(p);
  if (!plan.duration) return early;
  const double end = *plan.duration / plan.walkers;
  return std::ldexp(end, -std::max(Ensemble::kept_epochs, std::ilogb(end / early)));
}

std::string find_caveat(const Parameters& p, const SimulationStatus& status, int walkers) {
  const auto& events = status.events;
  const double hand_overs = events[FM] + events[MF];
  const double fewest =
      std::min({p.u_FM > 0 || p.u_MF > 0 ? hand_overs : fewest_events,
                is_occupied(p, Compartment::filament) ? events[FB] + events[FM] : fewest_events,
                is_occupied(p, Compartment::membrane) ? events[MB] + events[MF] : fewest_events});
  if (fewest < fewest_events) {
    return fmt::format(
        "the run saw too few events for its error bars to mean anything: {} of the "
        "rarest kind, where {} are needed",
        fewest, fewest_events);
  }
  if (status.burn_in / walkers < relaxations_to_burn * relaxation_time(p)) {
    return "the run was too short for the walkers to forget their start, so its error bars may be "
           "too small";
  }
  return {};
}

/// The relative errors of polarization, flux and power, and the floors that they are relative to.
std::pair<Values, Values> relative_errors(const Parameters& p, const Estimates& estimates) {
  using enum Observable;
  const Values gross = gross_sizes(p, values_of(estimates));
  const Values floors{{flux, floor_fraction * gross.at(flux)},
                      {power, floor_fraction * gross.at(power)}};
  Values errors;
  for (const Observable id : {polarization, flux, power}) {
    const auto [value, error] = estimates.at(id);
    const double size = std::max(std::abs(value), floors.contains(id) ? floors.at(id) : 0);
    errors[id] = error > 0 ? error / size : 0;
  }
  return {errors, floors};
}

}  // namespace

Simulation::Simulation(const Parameters& p, const SimulationPlan& plan, Team team)
    : parameters_(p), plan_(plan), team_(std::move(team)) {
  require_supported(p, plan);
  const auto first_walker = [&](int rank) {
    return int(std::int64_t{plan.walkers} * rank / team_.ranks);
  };
  ensemble_ =
      std::make_unique<Ensemble>(p, plan, first_walker(team_.rank), first_walker(team_.rank + 1));
  first_milestone_ = first_milestone(p, plan);
}

Simulation::~Simulation() = default;

double Simulation::milestone(int number) const {
  return std::ldexp(first_milestone_, number / milestones_per_epoch) *
         std::exp2(double(number % milestones_per_epoch) / milestones_per_epoch);
}

double Simulation::shortest_duration() const {
  return std::ldexp(relaxations_to_burn * relaxation_time(parameters_), Ensemble::kept_epochs) *
         plan_.walkers;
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
  const Sample sample(team_.concatenate(ensemble_->tallies(sum::count)), plan_.walkers);
  const int epoch = epoch_of(next_milestone_);
  const int dropped = epoch - Ensemble::kept_epochs;
  status_ = {.duration = plan_.walkers * milestone(next_milestone_),
             .burn_in = dropped < 0 ? 0 : plan_.walkers * milestone(dropped * milestones_per_epoch),
             .seconds = seconds_,
             .steps = sample.total(sum::steps)};
  for (int n = 0; n < int(status_.events.size()); ++n)
    status_.events.at(n) = sample.total(sum::events + n);
  status_.caveat = find_caveat(parameters_, status_, plan_.walkers);
  const Values errors = relative_errors(parameters_, sample.observables(parameters_)).first;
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
  const Sample sample(team_.concatenate(ensemble_->tallies(Tally::size(parameters_, plan_.bins))),
                      plan_.walkers);
  Result result{parameters_, sample.observables(parameters_),
                sample.histograms(parameters_, plan_.bins)};
  if (!plan_.precision) return result;

  const auto [errors, floors] = relative_errors(parameters_, result.observables);
  Accuracy& accuracy = result.accuracy.emplace(Accuracy{.tolerance = *plan_.precision});
  for (const auto& [id, floor] : floors) accuracy.floors[id] = *plan_.precision * floor;
  for (const auto& [id, error] : errors) {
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

Result simulate(const Parameters& p, const SimulationPlan& plan, Team team) {
  Simulation simulation(p, plan, std::move(team));
  while (!simulation.finished()) simulation.advance(0.2);
  return simulation.result();
}

}  // namespace filapol

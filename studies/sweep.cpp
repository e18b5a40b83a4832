#include "studies/sweep.h"

#include <cstring>

#include <fmt/format.h>

#include "solver/runtime/workers.h"

namespace filapol {
namespace {

void set_reason(PointOutcome& outcome, std::string_view text) {
  outcome.reason = {};
  text.copy(outcome.reason.data(), outcome.reason.size() - 1);
}

}  // namespace

Estimates PointOutcome::observables() const {
  Estimates present;
  for (const ObservableInfo& entry : observable_table) {
    if (const auto& estimate = estimates.at(std::size_t(entry.id))) present[entry.id] = *estimate;
  }
  return present;
}

PointOutcome Sweep::solve(std::size_t point) const {
  PointOutcome outcome;
  try {
    outcome.parameters = base_.with(design_.settings(point)).resolve();
    const Result result = evaluate_(*outcome.parameters);
    for (const auto& [id, estimate] : result.observables)
      outcome.estimates.at(std::size_t(id)) = estimate;
    if (result.accuracy) outcome.tolerance = result.accuracy->tolerance;
    outcome.far_end_density = far_end_density(result);
    const bool missed = result.accuracy && !result.accuracy->missed.empty();
    outcome.status = missed ? PointOutcome::Status::missed_tolerance : PointOutcome::Status::ok;
    set_reason(outcome, missed ? fmt::format("{} missed the tolerance.",
                                             info(result.accuracy->missed.front()).name)
                               : "");
  } catch (const std::exception& error) {
    set_reason(outcome, error.what());
  }
  return outcome;
}

std::vector<PointOutcome> Sweep::solve(std::size_t first, std::size_t count, int workers,
                                       const Communicator& processes) const {
  // Neighbouring points cost alike, so dealing them out in turn balances the load.
  const std::size_t rank = processes.part().rank;
  const std::size_t ranks = processes.part().count;
  const std::size_t rounds = (count + ranks - 1) / ranks;
  std::vector<PointOutcome> mine(rounds);
  fill_in_parallel(std::as_writable_bytes(std::span(mine)), sizeof(PointOutcome), workers,
                   [&](std::size_t round, std::byte* slot) {
                     if (round * ranks + rank >= count) return;
                     const PointOutcome outcome = solve(first + round * ranks + rank);
                     std::memcpy(slot, &outcome, sizeof outcome);
                   });
  std::vector<PointOutcome> dealt(rounds * ranks);
  processes.gather(std::as_bytes(std::span(mine)), std::as_writable_bytes(std::span(dealt)));
  std::vector<PointOutcome> outcomes(count);
  for (std::size_t n = 0; n < count; ++n) outcomes[n] = dealt[n % ranks * rounds + n / ranks];
  return outcomes;
}

}  // namespace filapol

#include "studies/points.h"

#include <fmt/format.h>

namespace filapol {

void PointOutcome::mark(Status verdict, std::string_view why) {
  status = verdict;
  reason = {};
  why.copy(reason.data(), reason.size() - 1);
}

Estimates PointOutcome::observables() const {
  Estimates present;
  for (const ObservableInfo& entry : observable_table) {
    if (const auto& estimate = estimates.at(std::size_t(entry.id))) present[entry.id] = *estimate;
  }
  return present;
}

Sensitivities PointOutcome::sensitivities() const {
  Sensitivities present;
  for (std::size_t id = 0; id < slopes.size(); ++id) {
    for (const std::optional<Estimate>& slope : slopes.at(id))
      if (slope) present[Observable(id)].push_back(*slope);
  }
  return present;
}

void SweepPoint::take(const Result& result) {
  using enum PointOutcome::Status;
  scans = result.scans;
  outcome.scans_missed = result.profile_accuracy && !result.profile_accuracy->met;
  for (const auto& [id, estimate] : result.observables)
    outcome.estimates.at(std::size_t(id)) = estimate;
  for (const auto& [id, slopes] : result.sensitivities)
    std::ranges::copy(slopes, outcome.slopes.at(std::size_t(id)).begin());
  outcome.far_end_density = far_end_density(result);
  outcome.mark(ok, "");
  if (!result.accuracy) return;
  outcome.tolerance = result.accuracy->tolerance;
  if (const auto& missed = result.accuracy->missed; !missed.empty())
    outcome.mark(missed_tolerance, fmt::format("{} missed the tolerance.", info(missed[0]).name));
}

}  // namespace filapol

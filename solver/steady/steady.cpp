#include "solver/steady/steady.h"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "model/errors.h"
#include "solver/steady/densities.h"
#include "solver/steady/error_control.h"

namespace filapol {
namespace {

bool are_within(const Sensitivities& sensitivities, double limit) {
  return std::ranges::all_of(sensitivities, [&](const auto& entry) {
    return std::ranges::none_of(entry.second, [&](Estimate slope) {
      return slope.error > limit * std::max(1.0, std::abs(slope.value));
    });
  });
}

/// The relative errors that suffice.
struct Goals {
  double filament, membrane, bulk;
  bool each_state = false;  ///< or only their sums
};

Goals goals_of_profiles(double tolerance) {
  return {tolerance, tolerance, std::max(tolerance, 5e-4), true};
}

/// Climbs on until the densities meet their goals, or else adds a warning.
Interpolant resolve(const Cell& cell, Ladder& ladder, Goals goals, Warnings& warnings) {
  constexpr double most_resolving_cells = 150'000;
  while (true) {
    Interpolant densities =
        extrapolate_steady_densities(cell, ladder.family(), ladder.levels(),
                                     std::isinf(goals.bulk) ? Densities::walls : Densities::all);
    const Profiles& nodal = densities.nodal();
    std::vector<std::string> misses;
    for (const auto& [name, place, goal] :
         {std::tuple{"filament", Compartment::filament, goals.filament},
          {"membrane", Compartment::membrane, goals.membrane},
          {"cytosol", Compartment::bulk, goals.bulk}}) {
      double error = 0;
      for (int n = 0; n < nodal.layers(); ++n) {
        if (goals.each_state || n == 0 || n == nodal.sum_layer(1))
          error = std::max(error, relative_error(field_of(nodal, place, n)));
      }
      if (error > goal) misses.push_back(fmt::format("{} (to {:.1e} at worst)", name, error));
    }
    if (misses.empty()) return densities;
    if (ladder.try_climb(most_resolving_cells)) continue;
    warnings = {
        profiles_missed(fmt::format("densities of the {}", fmt::join(misses, " and the ")))};
    return densities;
  }
}

}  // namespace

void require_sensible(double tolerance) {
  if (tolerance > 0 && tolerance < 1) return;
  throw InputError(fmt::format(
      "a tolerance of {} makes no sense. Give a relative error between 0 and 1, such as 1e-6.",
      tolerance));
}

SteadyState::SteadyState(const Cell& cell, double tolerance, const Communicator& processes,
                         bool with_sensitivities, std::optional<Profiles> from)
    : ladder_(cell, processes, {}, std::move(from)) {
  require_sensible(tolerance);
  Sensitivities slopes;
  for (bool more_slopes = with_sensitivities; ladder_.can_climb();) {
    ladder_.climb({more_slopes});
    if (ladder_.levels().size() < Ladder::fewest_levels) continue;
    const Assessment verdict = assess(cell, ladder_.levels(), tolerance);
    if (more_slopes) {
      slopes = extrapolate_sensitivities(ladder_.levels(), verdict.observables);
      more_slopes = !are_within(slopes, std::clamp(50 * tolerance, 1e-7, 5e-5));
    }
    result_ = {cell,  verdict.observables, {}, ladder_.levels().back().size, verdict.accuracy,
               slopes};
    if (!verdict.worth_refining && !more_slopes) break;
  }
  result_.filament_ends = extrapolate_filament_ends(ladder_.levels());
}

Result SteadyState::resolved(const ScanRequest& scans, bool with_profiles) const {
  Result result = result_;
  if (scans.empty() && !with_profiles) return result;
  const Cell& cell = result.cell;
  const double tolerance = profile_tolerance(result.accuracy->tolerance);
  Ladder ladder = ladder_;
  if (!scans.empty()) {  // first, so that they do not depend on whether the profiles are kept
    require_possible(cell, scans);
    const auto goal = [&](const auto& positions) {
      return positions.empty() ? INFINITY : tolerance;
    };
    const Goals goals{goal(scans.filament), goal(scans.membrane),
                      scans.cytosol > 0 ? goals_of_profiles(tolerance).bulk : INFINITY};
    result.scans = scan(scans, resolve(cell, ladder, goals, result.warnings).scanned());
  }
  if (with_profiles) {
    result.profiles =
        resolve(cell, ladder, goals_of_profiles(tolerance), result.warnings).for_straight_lines();
    limit_occupancy(cell, result.profiles);
  }
  result.profile_accuracy = {tolerance, result.warnings.empty()};
  return result;
}

Result SteadyState::with_rough_profiles() const {
  Result result = result_;
  result.profiles = extrapolate_profiles(result.cell, ladder_.family(), ladder_.levels());
  return result;
}

}  // namespace filapol

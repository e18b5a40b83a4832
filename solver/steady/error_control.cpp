#include "solver/steady/error_control.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "model/error_floors.h"
#include "model/readout.h"

namespace filapol {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();
constexpr double infinity = std::numeric_limits<double>::infinity();

}  // namespace

Extrapolation extrapolation_over(std::span<const Level> ladder) {
  std::vector<double> refinements;
  for (const Level& level : ladder) refinements.push_back(level.size.axial);
  return Extrapolation(refinements);
}

double worst_noise(std::span<const Level> ladder) {
  return std::ranges::max_element(ladder, {}, &Level::noise)->noise;
}

Assessment assess(const Cell& cell, std::span<const Level> ladder, double tolerance) {
  const Extrapolation extrapolate = extrapolation_over(ladder);
  const Values& finest = ladder.back().observables;
  auto [floors, gross, unavoidable] = steady_floors(cell, finest, ladder.back().totals, tolerance);
  // In a very thin cell, the rounding of R and r shows in their difference.
  const double noise = worst_noise(ladder) + epsilon * cell.r / (cell.R - cell.r);

  Assessment verdict{.accuracy = {.tolerance = tolerance}};
  for (const auto& [id, finest_value] : finest) {
    const ObservableInfo& observable = cell.info(id);
    const bool has_floor = floors.contains(id);
    if (has_floor && observable.role == Role::primary) verdict.accuracy.floors[id] = floors[id];
    if (!why_not_finite(cell, id).empty() ||
        (observable.measure == Measure::formula && !std::isfinite(finest_value))) {
      verdict.observables[id] = {finest_value, 0};
      continue;
    }
    std::vector<double> values;
    for (const Level& level : ladder) values.push_back(level.observables.at(id));
    auto [value, mesh_error] = extrapolate(values);
    if (!ladder.back().shocks.empty()) mesh_error *= roughness_of_jams;
    if (std::isnan(mesh_error)) std::tie(value, mesh_error) = std::pair{finest_value, infinity};

    const double rounding =
        extrapolate.amplification() * (noise * std::abs(value) + 4 * epsilon * gross[id]) +
        unavoidable[id];
    const double error = std::isfinite(value) ? mesh_error + rounding : infinity;
    verdict.observables[id] = within_bounds(observable, {value, error});

    if (std::isfinite(value) && error <= std::max(tolerance * std::abs(value), floors[id]))
      continue;
    if (observable.role == Role::primary) verdict.accuracy.missed.push_back(id);
    if (observable.role == Role::primary || has_floor)
      verdict.worth_refining |= std::isfinite(value) && mesh_error > rounding;
  }
  return verdict;
}

std::array<double, 2> extrapolate_filament_ends(std::span<const Level> ladder) {
  std::array<std::vector<double>, 2> ends;
  for (const Level& level : ladder) {
    const auto [tip, far_end] = filament_ends_of(level.profiles);
    ends[0].push_back(tip);
    ends[1].push_back(far_end);
  }
  const Extrapolation extrapolate = extrapolation_over(ladder);
  return {extrapolate(ends[0]).value, extrapolate(ends[1]).value};
}

Sensitivities extrapolate_sensitivities(std::span<const Level> ladder,
                                        const Estimates& observables) {
  const Extrapolation extrapolate = extrapolation_over(ladder);
  Sensitivities best = ladder.back().sensitivities;
  for (auto& [id, slopes] : best) {
    const bool may_vanish = !(std::abs(observables.at(id).value) > observables.at(id).error);
    for (std::size_t n = 0; n < slopes.size(); ++n) {
      std::vector<double> values;
      for (const Level& level : ladder) values.push_back(level.sensitivities.at(id)[n].value);
      const auto [value, error] = extrapolate(values);
      slopes[n] = {value + 0.0, error + extrapolate.amplification() * slopes[n].error};
      if (may_vanish || !std::isfinite(value)) slopes[n] = {NAN, 0};
    }
  }
  return best;
}

}  // namespace filapol

#include "solver/steady/error_control.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "model/groups.h"

namespace filapol {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();
constexpr double infinity = std::numeric_limits<double>::infinity();

/// The absolute error that suffices for a flux or power, as a share of the terms that cancel in it.
/// Only opposed drives can stall the cycle; otherwise the floor need only allow for rounding.
double floor_fraction(const Parameters& p, double tolerance) {
  const bool drives_oppose = p.v_F * log_delta(p) > 0;
  return std::max(drives_oppose ? 1e-4 * tolerance : 0, std::min(1e-12, 1e-2 * tolerance));
}

/// What the rounding of six rates to binary does to δ, and so to the flux and the powers. No mesh
/// can mend it, and it shows when δ lies very near 1.
Values rounding_of_delta(const Parameters& p, const Values& values) {
  using enum Observable;
  if (!std::isnormal(delta(p)) || delta(p) == 1) return {};
  constexpr double of_delta = 3 * epsilon;
  const double net = std::abs(values.at(flux));
  // Without motors the flux is proportional to δ − 1. With them, the traffic bounds its slope.
  const double of_flux = of_delta * (p.v_F == 0 ? net * std::max(1.0, 1 / std::abs(log_delta(p)))
                                                : 2 * gross_sizes(p, values).at(flux));
  const double binding = of_delta * net + of_flux * std::abs(log_delta(p));
  const double transport = of_flux * std::min(1.0, std::abs(p.v_F) * p.L / p.D_F);
  return {{flux, of_flux},
          {power_binding, binding},
          {power_transport, transport},
          {power, binding + transport}};
}

}  // namespace

Extrapolation extrapolation_over(std::span<const Level> ladder) {
  std::vector<double> refinements;
  for (const Level& level : ladder) refinements.push_back(level.size.axial);
  return Extrapolation(refinements);
}

double worst_noise(std::span<const Level> ladder) {
  return std::ranges::max_element(ladder, {}, &Level::noise)->noise;
}

Assessment assess(const Parameters& p, std::span<const Level> ladder, double tolerance) {
  const Extrapolation extrapolate = extrapolation_over(ladder);
  const Values& finest = ladder.back().observables;
  // Near equilibrium the linear solver works with the departure from it, and only that can cancel.
  Values gross = gross_sizes(p, finest, is_linear(p) ? std::min(1.0, total_drive(p)) : 1);
  // In a very thin cell, the rounding of R and r shows in their difference.
  const double noise = worst_noise(ladder) + epsilon * p.r / (p.R - p.r);
  Values unavoidable = rounding_of_delta(p, finest);
  Assessment verdict{.accuracy = {.tolerance = tolerance}};
  Values& floors = verdict.accuracy.floors;
  for (const auto& [id, size] : gross)
    floors[id] = std::max(floor_fraction(p, tolerance) * size, 2 * unavoidable[id]);

  for (const auto& [id, finest_value] : finest) {
    if (!why_not_finite(p, id).empty()) {
      verdict.observables[id] = {finest_value, 0};
      continue;
    }
    std::vector<double> values;
    for (const Level& level : ladder) values.push_back(level.observables.at(id));
    auto [value, mesh_error] = extrapolate(values);
    if (ladder.back().shock) mesh_error *= roughness_of_jams;
    if (std::isnan(mesh_error)) std::tie(value, mesh_error) = std::pair{finest_value, infinity};

    // Dissipation cancels and rounds as the power does.
    const bool dissipates = id == Observable::entropy_production || info(id).role == Role::budget;
    const Observable like = dissipates ? Observable::power : id;
    const double rounding =
        extrapolate.amplification() * (noise * std::abs(value) + 4 * epsilon * gross[like]) +
        unavoidable[like];
    const double error = std::isfinite(value) ? mesh_error + rounding : infinity;
    verdict.observables[id] = {
        id == Observable::tip_occupancy ? std::clamp(value, 0.0, 1.0) : value, error};
    if (id == Observable::membrane_far_density)
      verdict.observables[id] = non_negative({value, error});

    // A rod's far end is its background, which experiments see. It is refined while that helps.
    if (id == Observable::membrane_far_density && is_rod(p) && mesh_error > rounding) {
      const double faint = 1e-6 * finest.at(Observable::membrane_center_density);
      verdict.worth_refining |= error > tolerance * std::max(value, faint);
    }
    const double floor = floors.contains(id) ? floors[id] : 0;
    const bool met = std::isfinite(value) && error <= std::max(tolerance * std::abs(value), floor);
    if (met || info(id).role != Role::primary) continue;
    verdict.accuracy.missed.push_back(id);
    if (std::isfinite(value) && mesh_error > rounding) verdict.worth_refining = true;
  }
  return verdict;
}

double extrapolate_far_end(std::span<const Level> ladder) {
  std::vector<double> values;
  for (const Level& level : ladder) values.push_back(level.profiles.filament.density.back());
  return extrapolation_over(ladder)(values).value;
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

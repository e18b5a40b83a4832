#include "solver/scheme/exclusion.h"

#include <algorithm>
#include <cmath>

namespace filapol {
namespace {

/// What exclusion feeds back into the equation: θ at the two ends, then the rate at which the
/// cytosol tries to bind to one site.
using Crowd = std::array<double, 3>;

Crowd crowd_on(const IntervalEquation& dilute, const Crowding& crowding) {
  const auto& [filling, x] = crowding;
  const WallBinding& binding = dilute.bindings[0];
  return {
      filling * dilute.scale * x.values[dilute.filament[0]],
      filling * dilute.scale * x.values[dilute.filament[1]],
      filling * binding.gain[0][0] * (x.values[binding.bulk[0]] + x.values[binding.bulk[1]]) / 2};
}

/// The secant through the two ends stands in for f² in the flux. So the flux is exact at the
/// nodes, and leans upstream for waves in the traffic, which in a jam run against the motors. With
/// bars for means over the interval, b θ is taken as b̄ θ + θ̄ (b − b̄).
IntervalForms crowded_forms(IntervalEquation equation, const Crowd& crowd) {
  const auto [lower, upper, blocking] = crowd;
  WallBinding& binding = equation.bindings[0];
  const double other = binding.gain[0][0] * (lower + upper) / 4;
  const double own = binding.gain[0][0] - other;
  binding.gain = {{{own, other}, {other, own}}};
  binding.loss = std::max(0.0, binding.loss + blocking);
  equation.carried = {equation.drift * upper, equation.drift * lower};
  equation.drift *= 1 - lower - upper;
  return interval_forms(equation);
}

}  // namespace

IntervalForms frozen_forms(const IntervalEquation& dilute, const Crowding& crowding) {
  return crowded_forms(dilute, crowd_on(dilute, crowding));
}

IntervalForms tangent_forms(const IntervalEquation& dilute, const Crowding& crowding,
                            const GhostedVector* sources, double slowest_rate) {
  const Crowd crowd = crowd_on(dilute, crowding);
  const WallBinding& binding = dilute.bindings[0];
  IntervalForms forms = crowded_forms(dilute, crowd);
  const auto fluxes = [](IntervalForms& of) {
    return std::array{&of.transport, &of.unbinding[0].front(), &of.unbinding[0].back()};
  };
  for (std::size_t k = 0; k < crowd.size(); ++k) {
    const double step = 1e-6 * (k < 2 ? 1 : binding.loss + std::abs(crowd[k]) + slowest_rate);
    const auto nudged = [&](double by) {
      Crowd changed = crowd;
      changed[k] += by;
      return crowded_forms(dilute, changed);
    };
    IntervalForms above = nudged(step);
    IntervalForms below = nudged(-step);
    for (std::size_t n = 0; n < 3; ++n) {
      const double slope = crowding.occupancy_per_density *
                           (fluxes(above)[n]->evaluate(crowding.x, sources) -
                            fluxes(below)[n]->evaluate(crowding.x, sources)) /
                           (2 * step);
      if (k < 2) fluxes(forms)[n]->add(dilute.filament[k], slope * dilute.scale);
      for (int end = 0; k == 2 && end < 2; ++end)
        fluxes(forms)[n]->add(binding.bulk[end], slope * binding.gain[0][0] / 2);
    }
  }
  return forms;
}

IntervalForms tracer_forms(IntervalEquation dilute, const Crowding& crowding) {
  const auto [lower, upper, blocking] = crowd_on(dilute, crowding);
  const double mean = (lower + upper) / 2;
  dilute.bindings[0].gain[0][0] *= 1 - lower;
  dilute.bindings[0].gain[1][1] *= 1 - upper;
  dilute.carried = {dilute.drift * (mean - lower), dilute.drift * (mean - upper)};
  dilute.drift *= 1 - mean;
  return interval_forms(dilute);
}

}  // namespace filapol

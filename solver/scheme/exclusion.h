#pragma once

#include <utility>

#include "solver/scheme/filament_interval.h"

// With exclusion, the drift and the binding gain the factor 1 − θ, for the occupancy θ. These
// functions add that to the equation of an interval, given θ at its two ends.

namespace filapol {

/// The secant through the two ends stands in for f² in the flux. So the flux is exact at the nodes,
/// and leans upstream for waves in the traffic, which in a jam run against the motors.
template <class Number, class Value>
void hinder_drift(IntervalEquation<Number, Value>& equation, const AtEnds<Number>& occupancy) {
  equation.carried = {equation.drift * occupancy[1], equation.drift * occupancy[0]};
  equation.drift *= Number(1.0 - occupancy[0] - occupancy[1]);
}

/// With bars for means over the interval, gain · θ is taken as mean gain · θ + θ̄ (gain − mean
/// gain). The first term is a loss at the rate `blocking`, at which the bulk tries to bind to one
/// site.
template <class Number, class Binding>
void hinder_binding(Binding& binding, const AtEnds<Number>& occupancy, const Number& blocking) {
  const Number mixing = (occupancy[0] + occupancy[1]) / 4.0;
  const auto unhindered = std::exchange(binding.gain, {});
  for (int end = 0; end < 2; ++end) {
    add_to(binding.gain[end], 1.0 - mixing, unhindered[end]);
    add_to(binding.gain[end], mixing, unhindered[1 - end]);
  }
  binding.loss += blocking;
  if (binding.loss < 0) binding.loss = Number(0.0);
}

/// For a few labelled proteins that move among a steady crowd.
template <class Number, class Value>
void hinder_tracer(IntervalEquation<Number, Value>& equation, const AtEnds<double>& occupancy) {
  const double mean = (occupancy[0] + occupancy[1]) / 2;
  equation.carried = {equation.drift * (mean - occupancy[0]),
                      equation.drift * (mean - occupancy[1])};
  equation.drift *= 1 - mean;
}

}  // namespace filapol

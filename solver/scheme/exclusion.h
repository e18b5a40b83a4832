#pragma once

#include "solver/scheme/filament_interval.h"

// With exclusion, the drift and the binding gain the factor 1 − θ, for the occupancy θ. On each
// interval the coefficients are then frozen at a state. That is for a filament with one species,
// which has one binding.

namespace filapol {

struct Crowding {
  double occupancy_per_density{};
  const State& x;
};

/// The forms that are exact at the state. `dilute` is the equation without exclusion.
IntervalForms frozen_forms(const IntervalEquation& dilute, const Crowding& crowding);

/// Their derivatives there, which are their terms in the Jacobian. `slowest_rate` is a rate that is
/// small for this filament.
IntervalForms tangent_forms(const IntervalEquation& dilute, const Crowding& crowding,
                            const GhostedVector* sources, double slowest_rate);

/// The forms for a few labelled proteins that move among the crowd.
IntervalForms tracer_forms(IntervalEquation dilute, const Crowding& crowding);

}  // namespace filapol

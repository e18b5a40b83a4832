#pragma once

#include "model/profiles.h"
#include "model/totals.h"
#include "solver/runtime/communicator.h"
#include "solver/scheme/discretisation.h"

// Measures a state on one mesh. The functions that take `processes` are collective.

namespace filapol {

/// Only the amount of each species, as the sum of size × density over its volumes, and its
/// densities at the ends of its wall. It is these amounts that the scheme conserves over time.
Totals measure_amounts(const Discretisation& scheme, const State& x, const Communicator& processes);

/// That of one species in one half, on one process.
double amount_in_half(const Discretisation& scheme, const State& x, int species, int half);

/// All but the dissipation. `sources` has the same meaning as for `residual`. Without any, the
/// amounts on the filament are those of its local solution, provided that `as_reported` then scales
/// their sum. Throws Unsolvable if a law gives a rate that is negative or no number.
Totals measure_totals(const Discretisation& scheme, const State& x, const Communicator& processes,
                      const GhostedVector* sources = nullptr);

/// Adds the sum of flux × thermodynamic force over the fluxes of each species and each reaction.
void add_dissipation(Totals& totals, const Discretisation& scheme, const State& x,
                     const Communicator& processes, const GhostedVector* sources = nullptr);

/// The largest effect that a correction had on an amount or a density at the pole, relative to it
/// plus a `floor`.
double relative_change(const Totals& change, const Totals& totals, double floor = 0);

/// The protein that each volume holds for a value of 1. With these weights it is conserved.
GhostedVector protein_weights(const Discretisation& scheme);

/// The x at which the membrane's first species is halfway between the two ends of the first
/// half, or NaN if they are equal.
double spot_half_width(const Discretisation& scheme, const State& x, const MeshFamily& family,
                       const Communicator& processes);

/// The densities at the nodes over some `excess`, without errors. Of the bulk, these are this
/// process's rows and the next.
Profiles measure_profiles(const Discretisation& scheme, const State& x, double excess,
                          const Communicator& processes);

}  // namespace filapol

#pragma once

#include "model/profiles.h"
#include "model/totals.h"
#include "solver/runtime/communicator.h"
#include "solver/scheme/discretisation.h"

// Measures a state on one mesh. The functions that take `processes` are collective.

namespace filapol {

/// Only the amount of each species, and its densities at the ends of its wall.
Totals measure_amounts(const Discretisation& scheme, const State& x, const Communicator& processes,
                       const GhostedVector* sources = nullptr);

/// All but the dissipation. `sources` has the same meaning as for `residual`.
Totals measure_totals(const Discretisation& scheme, const State& x, const Communicator& processes,
                      const GhostedVector* sources = nullptr);

/// Adds the sum of flux × thermodynamic force over the fluxes of each species and each reaction.
void add_dissipation(Totals& totals, const Discretisation& scheme, const State& x,
                     const Communicator& processes, const GhostedVector* sources = nullptr);

/// The largest effect that a correction had on an amount or a density at the pole, relative to it.
double relative_change(const Totals& change, const Totals& totals);

/// The protein that each volume holds for a value of 1. With these weights it is conserved.
GhostedVector protein_weights(const Discretisation& scheme);

/// The sum of size × density over the volumes of a species on the filament. Over time it is this
/// that the scheme conserves, together with the other amounts. For one process.
double stored_on_filament(const Discretisation& scheme, const State& x, int species);

/// The x at which the membrane's first species is halfway between its two ends, or NaN if they are
/// equal.
double spot_half_width(const Discretisation& scheme, const State& x, const MeshFamily& family,
                       const Communicator& processes);

/// The densities per protein at the nodes, without errors. Of the bulk, these are this process's
/// rows and the next.
Profiles measure_profiles(const Discretisation& scheme, const State& x, double protein,
                          const Communicator& processes);

}  // namespace filapol

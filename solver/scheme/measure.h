#pragma once

#include "mesh/resample.h"
#include "model/observables.h"
#include "model/result.h"
#include "solver/runtime/communicator.h"
#include "solver/scheme/discretisation.h"

// Measures a state on one mesh. The functions that take `processes` are collective.

namespace filapol {

/// `sources` has the same meaning as for `residual`.
Totals measure_totals(const Discretisation& scheme, const State& x, const Communicator& processes,
                      const GhostedVector* sources = nullptr);

/// The largest effect that a correction had on a total, relative to that total.
double relative_change(const Totals& change, const Totals& totals);

/// The protein that each volume holds for a value of 1. With these weights it is conserved.
GhostedVector protein_weights(const Discretisation& scheme);

/// The sum of size × density over the filament's volumes. Over time it is this that the scheme
/// conserves, together with the amounts in the membrane and the bulk. For one process.
double stored_on_filament(const Discretisation& scheme, const State& x);

/// The sum of flux × thermodynamic force over every face and reaction, for the protein that `x`
/// holds, and its parts. It needs every density to be positive.
Values measure_dissipation(const Discretisation& scheme, const State& x,
                           const Communicator& processes);

/// The x at which m is halfway between its two ends, or NaN if they are equal.
double spot_half_width(const Discretisation& scheme, const State& x, const MeshFamily& family,
                       const Communicator& processes);

/// The densities per protein at the nodes, without errors. Of the bulk, these are this process's
/// rows and the next.
Profiles measure_profiles(const Discretisation& scheme, const State& x, double protein,
                          const Communicator& processes);

}  // namespace filapol

#pragma once

#include "mesh/resample.h"
#include "solver/scheme/discretisation.h"

// Initial states and guesses, on one process.

namespace filapol {

/// Interpolates stored densities onto a scheme's mesh, given a stencil for each node of each axis.
/// Those of one half serve both halves of a whole rod.
State interpolate(const Profiles& stored, const Discretisation& scheme,
                  std::span<const Stencil> axial, std::span<const Stencil> radial);

/// The same along straight lines between its nodes, which cannot overshoot.
State interpolate_linearly(const Profiles& stored, const Discretisation& scheme);

/// The cell's start.
State starting_state(const Discretisation& scheme);

/// The amount of each species for one pole, from the sum of size × density over its volumes.
std::vector<double> amounts_in(const State& x, const Discretisation& scheme);

/// Scales each species so that every protein has its amount. A complex takes the factors of all its
/// proteins, which keeps it in balance with them.
void normalise(State& x, const Discretisation& scheme);

}  // namespace filapol

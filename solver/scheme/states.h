#pragma once

#include "mesh/resample.h"
#include "solver/scheme/discretisation.h"

// Initial states and guesses, on one process.

namespace filapol {

/// Interpolates stored densities onto a scheme's mesh, given a stencil for each node of each axis.
State interpolate(const Profiles& stored, const Discretisation& scheme,
                  std::span<const Stencil> axial, std::span<const Stencil> radial);

/// A density of 1 in the first species, and none in the others.
State spread_over_first_species(const Discretisation& scheme);

}  // namespace filapol

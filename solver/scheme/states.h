#pragma once

#include "mesh/resample.h"
#include "solver/scheme/discretisation.h"

// Initial states and guesses, on one process.

namespace filapol {

/// Interpolates stored densities onto a scheme's mesh, given a stencil for each node of each axis.
State interpolate(const Profiles& stored, const Discretisation& scheme,
                  std::span<const Stencil> axial, std::span<const Stencil> radial);

/// b = 1, with nothing bound.
State uniform_cytosol(const Discretisation& scheme);

}  // namespace filapol

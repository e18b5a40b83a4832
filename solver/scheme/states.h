#pragma once

#include "mesh/resample.h"
#include "solver/scheme/discretisation.h"

// States to start from, on one process.

namespace filapol {

/// Stored densities on the nodes of a scheme, for each of which there is a stencil.
State interpolate(const Profiles& stored, const Discretisation& scheme,
                  std::span<const Stencil> axial, std::span<const Stencil> radial);

/// b = 1, with nothing bound.
State uniform_cytosol(const Discretisation& scheme);

}  // namespace filapol

#pragma once

#include <vector>

#include "mesh/mesh.h"

namespace filapol {

/// The steady f without exclusion, on a mesh with `factor` times the axial intervals of `coarse`.
///
/// The filament's boundary layers are far thinner than the cells that its observables need, and no
/// polynomial follows them. The cytosol beside it is smooth, though. So this interpolates the
/// cytosol, and solves the filament's own equations again under that.
std::vector<double> fine_filament(const Parameters& p, const MeshFamily& family,
                                  const Profiles& coarse, int factor);

}  // namespace filapol

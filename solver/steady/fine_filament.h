#pragma once

#include "mesh/mesh.h"

namespace filapol {

/// Replaces the steady densities on the filament, without exclusion, by those on a mesh with
/// `factor` times the axial intervals.
///
/// The filament's boundary layers are far thinner than the cells that its observables need, and no
/// polynomial follows them. The cytosol beside it is smooth, though. So this interpolates the
/// cytosol, and solves the filament's own equations again under that.
void refine_filament(const Cell& cell, const MeshFamily& family, Profiles& profiles, int factor);

}  // namespace filapol

#pragma once

#include "model/result.h"
#include "solver/runtime/communicator.h"
#include "solver/steady/steady.h"

// The steady state on one mesh of the user's choice, however large. Everything here is collective.

namespace filapol {

/// Throws InputError, with a size that would do, unless the mesh fits PETSc's indices and the
/// memory.
void require_feasible(const Cell& cell, MeshSize size, const Communicator& processes);

/// The tolerance that a reference solution needs in order to measure the error of this mesh.
double reference_tolerance(const Cell& cell, MeshSize size);

/// The values on the mesh, not extrapolated. Their errors are their distance from a reference
/// solution, plus its own. Of a large bulk, each process keeps only its own rows and the next.
Result solve_on_mesh(MeshSize size, const SteadyState& converged, const Communicator& processes);

}  // namespace filapol

#pragma once

#include "solver/runtime/petsc.h"
#include "solver/scheme/discretisation.h"

// shift · M + J as a distributed sparse matrix, for PETSc's own preconditioners. Collective.

namespace filapol {

petsc::Matrix allocate_jacobian(const Discretisation& scheme, const Communicator& processes);

/// Without a shift, this pins the null space by doubling the diagonal at one unknown.
void assemble_jacobian(const Discretisation& scheme, double shift, Index pinned, Mat matrix);

}  // namespace filapol

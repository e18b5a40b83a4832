#pragma once

#include "solver/runtime/petsc.h"
#include "solver/scheme/discretisation.h"

// PETSc's preconditioners for the assembled Jacobian: the best that this PETSc has. Each yields to
// the user's options.

namespace filapol {

petsc::Matrix allocate_jacobian(const Discretisation& scheme, const Communicator& processes);

/// Without a shift, this pins the null space by doubling the diagonal at one unknown.
void assemble_jacobian(const Discretisation& scheme, double shift, Index pinned, Mat matrix);

/// PETSc's own LU is serial. Several ranks share MUMPS, or without it each factorises all.
void use_lu(PC pc, int ranks);
bool is_lu(PC pc);

/// hypre's BoomerAMG, or else GAMG: smoothed aggregation (Vaněk, Mandel & Brezina 1996).
void use_multigrid(PC pc);

/// For GAMG, once it is set up and has its levels. Graded cells are far longer than wide, so its
/// own point smoother needs thousands of iterations. ILU(0) needs about seven.
void smooth_by_ilu(PC gamg);

}  // namespace filapol

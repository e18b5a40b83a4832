#pragma once

#include <span>

#include "solver/runtime/petsc.h"
#include "solver/scheme/flux_lists.h"

// shift · M + J as a distributed sparse matrix, and the best preconditioners that this PETSc has
// for it. The user's options override each of them. Collective.

namespace filapol {

petsc::Matrix allocate_jacobian(const Fluxes& jacobian, const Communicator& processes);

/// Without a shift, this pins the null space by doubling the diagonal at each unknown in `pins`.
void assemble_jacobian(const Fluxes& jacobian, double shift, std::span<const Index> pins,
                       Mat matrix);

/// Sparse LU. Several ranks use MUMPS or, if PETSc lacks it, each factorise the whole matrix.
void use_lu(PC pc, int ranks);
bool is_lu(PC pc);

/// hypre's BoomerAMG, or else GAMG: smoothed aggregation (Vaněk, Mandel & Brezina 1996).
void use_multigrid(PC pc);

/// Gives GAMG an ILU(0) smoother; call it after PCSetUp. Graded cells are far longer than wide, so
/// the default point smoother needs thousands of iterations, where ILU(0) needs about seven.
void smooth_by_ilu(PC gamg);

}  // namespace filapol

#pragma once

#include "solver/linear/linear_solver.h"

namespace filapol {

/// An assembled, distributed PETSc matrix with a KSP, which serves any scheme. Unless options say
/// otherwise, it takes LU, or if `iterative`, BiCGStab with algebraic multigrid.
std::unique_ptr<LinearSolver> make_sparse_solver(const Discretisation& scheme, bool iterative,
                                                 const Communicator& processes);

/// Whether the user has given options that only this solver can follow.
bool has_solver_options();

}  // namespace filapol

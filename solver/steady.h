#pragma once

#include "model/result.h"
#include "solver/communicator.h"

// The steady state at any D_B. Both functions are collective, need a running PETSc, and throw
// InputError for a request that cannot be solved.

namespace filapol {

inline constexpr double default_tolerance = 1e-6;

/// Refines and extrapolates until every primary observable meets the relative tolerance. If that
/// cannot be done, this returns the best result, and its `accuracy` names what was missed.
Result solve_steady(const Parameters& p, double tolerance, const Communicator& processes);

/// The values on one given mesh, not extrapolated, with their errors.
Result solve_steady_on(const Parameters& p, MeshSize size, const Communicator& processes);

}  // namespace filapol

#pragma once

#include <optional>

#include "solver/steady/balance.h"

// The steady equations with exclusion, on one mesh and one process. They are not linear, so the
// amount of protein is no longer free: it is one.

namespace filapol {

/// What Newton's method subtracts from `x`, whose net outflow is given, to balance the fluxes and
/// to hold one protein. `solver` is factorised near `x`.
GhostedVector newton_step(const Discretisation& scheme, const LinearSolver& solver,
                          const GhostedVector& x, const GhostedVector& outflow);

/// PETSc's SNES, from a guess, until a step changes less than `accuracy` or only by rounding. It
/// gives nothing if it does not get there, or if an occupancy ends far outside [0, 1]. The scheme
/// is left at the solution.
std::optional<Balance> find_crowded_balance(Discretisation& scheme, State guess,
                                            LinearMethod method, double accuracy);

}  // namespace filapol

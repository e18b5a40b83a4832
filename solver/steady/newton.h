#pragma once

#include <optional>

#include "solver/steady/balance.h"

// Newton's method for nonlinear steady equations, on one mesh and one process. The amount of
// protein w·x is no longer free, but one. That makes the singular Jacobian part of a regular
// bordered system,
//
//     ⎡ J   e ⎤ ⎡ Δx ⎤   ⎡ R(x) + λ e ⎤
//     ⎣ wᵀ  0 ⎦ ⎣ Δλ ⎦ = ⎣  w·x − 1   ⎦,      x ← x − Δx,
//
// where e is the linear solver's pin. Since R sums to zero and e to one, λ stays zero.

namespace filapol {

/// Returns Δx followed by Δλ. The scheme must be frozen at `x`, and the solver factorised near it.
GhostedVector newton_step(const Discretisation& scheme, LinearSolver& solver, const State& x);

/// Runs PETSc's SNES from a guess, until a step changes less than `accuracy` or only by rounding.
/// Steps are damped, and projected so that each occupancy stays in or near [0, 1]. It gives nothing
/// if it does not converge. The scheme is left at the solution.
std::optional<Balance> find_crowded_balance(Discretisation& scheme, State guess,
                                            LinearMethod method, double accuracy);

}  // namespace filapol

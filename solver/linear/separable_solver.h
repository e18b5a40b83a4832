#pragma once

#include "solver/linear/linear_solver.h"

namespace filapol {

/// A direct solver for a scheme on one process, with a bulk that is not well mixed.
///
/// Membrane and bulk fall apart into radial modes, and the filament is tridiagonal. Eliminating
/// both leaves one small dense system, for what the filament takes from each volume at s = r.
std::unique_ptr<LinearSolver> make_separable_solver(const Discretisation& scheme);

}  // namespace filapol

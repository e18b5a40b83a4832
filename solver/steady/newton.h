#pragma once

#include <limits>
#include <optional>

#include "solver/steady/balance.h"

namespace filapol {

struct NewtonGoal {
  double accuracy = 1e-13;  ///< it ends once the error is less than this, or only rounding
  /// It gives up at once if its first step changes more than this.
  double reach = std::numeric_limits<double>::infinity();
};

/// Newton's method on the bordered system of constraints.h, by PETSc's SNES, on one mesh and one
/// process. Steps are damped and projected, so that no density turns negative and each occupancy
/// stays in or near [0, 1]. It gives nothing if it does not converge.
std::optional<Balance> find_root(const Discretisation& scheme, State guess, LinearMethod method,
                                 NewtonGoal goal = {});

}  // namespace filapol

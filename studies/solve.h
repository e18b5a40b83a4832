#pragma once

#include "solver/steady/steady.h"
#include "studies/monitor.h"
#include "studies/target.h"

namespace filapol {

struct SolveRequest {
  Specification specification;
  std::optional<double> tolerance;
  std::optional<MeshSize> mesh;  ///< to solve on, in place of meeting a tolerance
  std::optional<Target> target;  ///< to meet first, by adjusting a key
  bool sensitivity = false;
  bool profiles = true;
};

struct Solution {
  Result result;
  SteadyState converged;             ///< where that comes from, or on a given mesh, its errors
  std::optional<Estimate> adjusted;  ///< the value of the target's key
  double seconds{};                  ///< without the profiles
};

/// Fills in the defaults, and throws InputError for a request that cannot be solved. Collective.
SolveRequest checked(SolveRequest request, const Communicator& processes);

/// The steady state. Collective.
Solution solve(SolveRequest request, const Communicator& processes);

/// The same case at D_B → ∞, without profiles if the closed form has them. It is only a comparison,
/// so a failure is a warning.
std::optional<Result> well_mixed_limit(const Parameters& p, double tolerance, Monitor& monitor);

}  // namespace filapol

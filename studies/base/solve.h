#pragma once

#include "solver/steady/steady.h"
#include "studies/base/monitor.h"
#include "studies/base/target.h"

namespace filapol {

struct SolveRequest {
  Specification specification;
  std::optional<double> tolerance;
  std::optional<MeshSize> mesh;  ///< to solve on, in place of meeting a tolerance
  std::optional<Target> target;  ///< to meet first, by adjusting a key
  bool sensitivity = false;
  bool profiles = true;
  ScanRequest scans;  ///< of the converged solution, even on a given mesh
};

struct Solution {
  Result result;
  SteadyState converged;             ///< where that comes from, or on a given mesh, its errors
  std::optional<Adjusted> adjusted;  ///< the value of the target's key
  double seconds{};                  ///< without the profiles and scans
};

/// Fills in the defaults, and throws InputError for a request that cannot be solved. Collective.
SolveRequest checked(SolveRequest request, const Communicator& processes);

/// The steady state. Collective.
Solution solve(SolveRequest request, const Communicator& processes);

/// The same for D_B → ∞, from the closed form.
Result solve_exactly(const Parameters& p, const ScanRequest& scans, bool with_profiles);

/// The same case at D_B → ∞, with profiles if they are wanted. It is only a comparison,
/// so a failure is a warning.
std::optional<Result> well_mixed_limit(const Parameters& p, double tolerance, bool with_profiles,
                                       Monitor& monitor);

}  // namespace filapol

#pragma once

#include "model/result.h"
#include "solver/communicator.h"
#include "solver/ladder.h"

// The steady state at any D_B. Solving is collective, needs a running PETSc, and throws
// InputError for a request that cannot be solved.

namespace filapol {

inline constexpr double default_tolerance = 1e-6;

/// Throws InputError unless this is a relative error that could be asked for.
void require_sensible(double tolerance);

/// Refines and extrapolates until every primary observable meets the relative tolerance. If that
/// cannot be done, this holds the best result, and its `accuracy` names what was missed.
class SteadyState {
 public:
  SteadyState(const Parameters& p, double tolerance, const Communicator& processes);

  /// The result without its profiles.
  [[nodiscard]] const Result& observables() const { return result_; }
  [[nodiscard]] Result with_profiles() const;
  [[nodiscard]] const Ladder& ladder() const { return ladder_; }

 private:
  Ladder ladder_;
  Result result_;
};

inline Result solve_steady(const Parameters& p, double tolerance, const Communicator& processes) {
  return SteadyState(p, tolerance, processes).with_profiles();
}

}  // namespace filapol

#pragma once

#include "model/result.h"
#include "solver/runtime/communicator.h"
#include "solver/steady/ladder.h"

// The steady state of any cell. Solving is collective, needs a running PETSc, and throws
// InputError for a request that cannot be solved.

namespace filapol {

inline double default_tolerance(const Cell& cell) { return has_exclusion(cell) ? 1e-4 : 1e-6; }

/// The tolerance of the profiles f and m that goes with a tolerance of the observables.
inline double profile_tolerance(double tolerance) {
  return std::max(tolerance, std::clamp(100 * tolerance, 1e-8, 1e-4));
}

/// Throws InputError unless this is a relative error that could be asked for.
void require_sensible(double tolerance);

/// Refines and extrapolates until every primary observable meets the relative tolerance. If that
/// cannot be done, this holds the best result, and its `accuracy` names what was missed.
class SteadyState {
 public:
  /// Sensitivities are refined to an absolute error of 50 times the tolerance, and at most 5e-5.
  /// `from` is as for a Ladder.
  SteadyState(const Cell& cell, double tolerance, const Communicator& processes,
              bool with_sensitivities = false, std::optional<Profiles> from = {});

  /// The result without its profiles.
  [[nodiscard]] const Result& observables() const { return result_; }

  /// The result with its scans and, if asked, its profiles. Finer meshes are solved until these
  /// meet their own tolerance, or a warning says that they cannot. The observables do not change.
  [[nodiscard]] Result resolved(const ScanRequest& scans, bool with_profiles) const;
  [[nodiscard]] Result with_profiles() const { return resolved({}, true); }

  /// The result with profiles from the meshes solved so far, which may miss their tolerance.
  [[nodiscard]] Result with_rough_profiles() const;

  [[nodiscard]] const Ladder& ladder() const { return ladder_; }

 private:
  Ladder ladder_;
  Result result_;
};

inline Result solve_steady(const Cell& cell, double tolerance, const Communicator& processes) {
  return SteadyState(cell, tolerance, processes).with_profiles();
}

}  // namespace filapol

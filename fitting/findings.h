#pragma once

#include "fitting/profile.h"

// From profiles to what the data determine.

namespace filapol {

enum class Verdict { determined, bounded_below, bounded_above, not_determined };

/// An interval that spans more than this factor determines nothing that one could use.
inline constexpr double widest_determined = 100;

/// What the fit says of one quantity, in its own units.
struct Finding {
  Quantity quantity;
  double value{};
  double error{};  ///< to first order, which means nothing unless it is determined
  Bounds interval;
  std::array<End, 2> ends;  ///< the lower, and the upper
  Verdict verdict{};
  std::vector<double> profile_values, profile_rises;
};

Finding finding_of(const Unknowns& unknowns, const Quantity& quantity, const TrialResult& best,
                   const Covariance& covariance, const ProfileWalk& down, const ProfileWalk& up);

/// Products of small powers of the keys that are not determined, such as D_M / k_MB, which hardly
/// vary among the points that the data allow. The simplest come first, and none follows from
/// others.
std::vector<Quantity> likely_combinations(const Unknowns& unknowns,
                                          std::span<const Finding> singles, const TrialResult& best,
                                          const Covariance& covariance,
                                          std::span<const ProfilePoint> allowed);

}  // namespace filapol

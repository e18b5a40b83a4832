#pragma once

#include "fitting/profile.h"
#include "model/named.h"

// Turns profile likelihoods into intervals, and into verdicts on what the data determine.

namespace filapol {

enum class Verdict { determined, bounded_below, bounded_above, not_determined };

/// A quantity counts as determined only if its interval spans at most this factor.
inline constexpr double widest_determined = 100;

/// A prediction whose variance comes mostly from assumed keys must lie within this one.
inline constexpr double widest_if_assumed = 3;

/// What the fit says of one quantity, in its own units.
struct Finding {
  Quantity quantity;
  double value{};
  double error{};  ///< to first order; meaningful only if the verdict is `determined`
  Bounds interval;
  std::array<End, 2> ends;  ///< the lower, and the upper
  Verdict verdict{};
  std::vector<double> profile_values, profile_rises;
  FirstOrder first_order;
  /// ∂ ln(value) / ∂ ln(key) for the keys that were taken as exact, the largest first.
  Named<double> rests_on;

  [[nodiscard]] bool is_mostly_assumed() const;
  /// Whether it is an assumed key, whose variance the data have not even halved.
  [[nodiscard]] bool keeps_its_prior() const;
};

Finding finding_of(const Unknowns& unknowns, const Quantity& quantity, const TrialResult& best,
                   const ProfileWalk& down, const ProfileWalk& up);

/// Only the value and the error of an unknown.
Finding finding_to_first_order(const Unknowns& unknowns, std::size_t n, const TrialResult& best,
                               const Covariance& covariance);

/// Finds combinations that the data may determine although their factors are undetermined, such as
/// D_M / k_MB. These are products of small powers of keys that hardly vary among the `allowed`
/// points. The simplest come first, and none is a product of powers of the others.
std::vector<Quantity> likely_combinations(const Unknowns& unknowns,
                                          std::span<const Finding> singles, const TrialResult& best,
                                          const Covariance& covariance,
                                          std::span<const ProfilePoint> allowed);

}  // namespace filapol

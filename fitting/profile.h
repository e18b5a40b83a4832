#pragma once

#include "fitting/covariance.h"

// The profile likelihood of a quantity q is the least deviance among all points that share its
// value. The 95% interval ends where that has risen by `interval_rise` (Venzon & Moolgavkar, 1988;
// Raue et al., 2009). The square root of the rise is nearly linear in q, and is interpolated.
// Here, every rise is divided by the inflation that the scatter between cells gives this quantity.

namespace filapol {

/// What ends an interval.
enum class Limit {
  data,
  bound,        ///< the quantity's own bound or, if it has none, those of the unknowns
  other_bound,  ///< the deviance rises only because another unknown has reached its bound
  failure,      ///< the model cannot be solved beyond, or the profile cannot be followed
};

struct End {
  double position{};  ///< in the quantity's coordinate
  Limit limit{};
  std::size_t other{};  ///< for `other_bound`, the unknown that has reached it
};

/// A point that the optimiser has found, and how far its deviance lies above the best.
struct ProfilePoint {
  TrialResult result;
  double rise{};
};

/// Follows a profile from the best fit in one direction. It hands out one trial at a time, so that
/// the trials of many walks can run in parallel.
class ProfileWalk {
 public:
  /// `direction` is +1 or −1.
  ProfileWalk(const Objective& objective, const Quantity& quantity, int direction,
              const TrialResult& best, const Covariance& covariance);

  /// The next trial, or nothing once the end is found. `allowed` holds the points of all walks that
  /// the data may allow. If one that they do lies further out, the walk goes on from it, even after
  /// its end.
  [[nodiscard]] std::optional<Trial> next(std::span<const ProfilePoint> allowed);
  void take(const Trial& trial, const TrialResult& result);

  [[nodiscard]] const End& end() const { return end_.value(); }
  [[nodiscard]] const FirstOrder& first_order() const { return first_order_; }
  /// Coordinates and rises, from the best fit outward.
  [[nodiscard]] std::vector<std::pair<double, double>> points() const;

 private:
  struct Step {
    double distance;  ///< from the best fit
    double root;      ///< √rise, or infinity if the trial has failed
    TrialResult result;
  };

  [[nodiscard]] double distance_of(const TrialResult& result) const;
  /// The furthest step that the data allow.
  [[nodiscard]] std::size_t inside() const;
  /// A little more than the root would be, if it went on rising as it has on average.
  [[nodiscard]] double root_expected_at(double distance) const;
  [[nodiscard]] Trial trial_at(double distance, std::vector<Point> guesses) const;
  [[nodiscard]] Trial predicted_trial(double distance) const;
  [[nodiscard]] Trial extend() const;
  [[nodiscard]] Trial narrow_bracket() const;
  [[nodiscard]] Trial retry_outer_step();
  void detect_end();
  void end_at(double distance, Limit limit, std::size_t other = 0);

  Quantity quantity_;
  int direction_;
  double origin_;
  double room_;  ///< the distance to its bound
  FirstOrder first_order_;
  std::optional<FrozenData> frozen_;
  std::vector<Step> steps_;  ///< in order of distance
  double furthest_restart_ = 0;
  int trials_ = 0;
  int steps_inside_ = 0;  ///< consecutive allowed steps since the end was bracketed
  std::optional<End> end_;
};

}  // namespace filapol

#pragma once

#include "fitting/objective.h"

// The profile likelihood of a quantity q is the least deviance among all points that share its
// value. The 95% interval ends where that has risen by `interval_rise` (Venzon & Moolgavkar, 1988;
// Raue et al., 2009). The root of the rise is nearly straight in q, so it is what is interpolated.

namespace filapol {

/// What ends an interval.
enum class Limit {
  data,
  bound,        ///< its own, or for a quantity that has none, those of the unknowns
  other_bound,  ///< the deviance rises only because another unknown can follow no further
  failure,      ///< the model cannot be solved beyond, or the profile cannot be followed
};

struct End {
  double position{};  ///< a coordinate
  Limit limit{};
  std::size_t other{};  ///< the unknown that is on its bound
};

/// A point that the optimiser has found, and how far its deviance lies above the best.
struct ProfilePoint {
  TrialResult result;
  double rise{};
};

/// Follows a profile from the best fit to one side, a trial at a time, so that many can be under
/// way at once.
class ProfileWalk {
 public:
  /// `direction` is +1 or −1.
  ProfileWalk(const Unknowns& unknowns, const Quantity& quantity, int direction,
              const TrialResult& best, const Covariance& covariance);

  /// Nothing if it has ended. It goes on if one of the points that others have seen, and that the
  /// data allow, lies further out.
  [[nodiscard]] std::optional<Trial> next(std::span<const ProfilePoint> allowed);
  void take(const Trial& trial, const TrialResult& result);

  [[nodiscard]] const End& end() const { return end_.value(); }
  /// Coordinates and rises, from the best fit outward.
  [[nodiscard]] std::vector<std::pair<double, double>> points() const;

 private:
  struct Step {
    double distance;  ///< from the best fit
    double root;      ///< of the rise; infinite for a failure
    TrialResult result;
  };

  [[nodiscard]] double distance_of(const TrialResult& result) const;
  /// The furthest step that the data allow.
  [[nodiscard]] std::size_t inside() const;
  [[nodiscard]] Trial trial_at(double distance, std::vector<Point> guesses) const;
  [[nodiscard]] Trial straight_on(double distance) const;
  [[nodiscard]] Trial go_further() const;
  [[nodiscard]] Trial close_in() const;
  [[nodiscard]] Trial try_again();
  void look_for_end();
  void end_at(double distance, Limit limit, std::size_t other = 0);

  Quantity quantity_;
  int direction_;
  double origin_;
  double room_;  ///< the distance to its bound
  double error_;
  Point tangent_;
  std::vector<Step> steps_;  ///< in order of distance
  double furthest_lead_ = 0;
  int trials_ = 0;
  int steps_inside_ = 0;  ///< in a row, toward a step that the data rule out
  std::optional<End> end_;
};

}  // namespace filapol

#pragma once

#include <optional>

#include "fitting/unknowns.h"

// An unknown such as a blur belongs to a few data sets. Along its profile, the others feel it only
// through the unknowns that they share with those, which hardly move. So a quadratic in the shared
// unknowns can stand in for their deviance, and a trial costs the same however many they are.

namespace filapol {

class Covariance;
class Objective;

struct FrozenData {
  FitProblem::Sets live_sets;  ///< those that are not frozen
  /// The unknowns that only the live data sets depend on, and those that both kinds do.
  std::vector<std::size_t> own, shared;
  Point centre;  ///< the best fit
  /// The stand-in is  rest + ‖offsets + root · d‖²,  for a change d of the shared unknowns.
  double rest{};
  std::vector<double> offsets;
  std::vector<std::vector<double>> root;
  /// For each shared unknown, how all that the optimiser does not move would follow it.
  std::vector<Point> followers;

  [[nodiscard]] bool moves(std::size_t unknown) const;
  [[nodiscard]] std::vector<double> residuals(const Point& x) const;
  [[nodiscard]] double deviance(const Point& x) const;
  [[nodiscard]] Point with_followers(Point x) const;
  /// Whether the stand-in errs there by no more than about this much.
  [[nodiscard]] bool holds_at(const Point& x, double tolerance) const;
};

/// Freezes the data sets that do not depend on an unknown, if there are any.
std::optional<FrozenData> freeze_all_but(std::size_t unknown, const Objective& objective,
                                         const Covariance& covariance, const Point& best);

}  // namespace filapol

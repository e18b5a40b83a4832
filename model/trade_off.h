#pragma once

#include <vector>

#include "model/fit_problem.h"
#include "model/observables.h"

namespace filapol {

/// Which way an observable is wanted: low, or high. Times the observable, it is to be small.
enum class Wish { low = 1, high = -1 };

inline double sign_of(Wish wish) { return int(wish); }

/// At most this value for a low wish, and at least for a high one.
struct Constraint {
  Observable observable{};
  Wish wish{};
  double value{};

  /// Positive if it is broken.
  [[nodiscard]] double excess(double found) const { return sign_of(wish) * (found - value); }
};

/// The best value of one observable within limits on others, over a box of keys.
struct TradeOff {
  Specification base;
  std::vector<FreeKey> free;
  Observable objective{};
  Wish wish{};
  std::vector<Constraint> limits;
};

}  // namespace filapol

#pragma once

#include <vector>

#include "model/fit_problem.h"
#include "model/observables.h"

namespace filapol {

/// Which way an observable is wanted: low, or high. Times the observable, it is to be small.
enum class Aim { low = 1, high = -1 };

inline double sign_of(Aim aim) { return int(aim); }

/// At most this value for a low aim, and at least for a high one.
struct Constraint {
  Observable observable{};
  Aim aim{};
  double value{};

  /// Positive if it is broken.
  [[nodiscard]] double excess(double found) const { return sign_of(aim) * (found - value); }
};

/// The best value of one observable within limits on others, over a box of keys.
struct TradeOff {
  Specification base;
  std::vector<FreeKey> free;
  Observable objective{};
  Aim aim{};
  std::vector<Constraint> limits;
};

}  // namespace filapol

#pragma once

#include <vector>

#include "model/fit_problem.h"
#include "model/observables.h"

namespace filapol {

/// Whether an observable should be low or high. The optimiser minimises this sign times its value.
enum class Aim { low = 1, high = -1 };

inline double sign_of(Aim aim) { return int(aim); }

/// An upper limit on an observable if the aim is low, and a lower limit if it is high.
struct Constraint {
  Observable observable{};
  Aim aim{};
  double value{};

  /// How far a value lies beyond the limit, which is positive if the limit is broken.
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

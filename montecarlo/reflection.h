#pragma once

#include <cmath>

// Mirror reflections in the walls. They keep a step's length and can be run backward, which is what
// detailed balance needs.

namespace filapol {

/// Folds z into [0, length].
inline double reflect_between(double z, double length) {
  return z >= 0 && z <= length ? z : std::abs(std::remainder(z, 2 * length));
}

struct Vector2 {
  double x{}, y{};
};

struct Flight {
  Vector2 position;
  Vector2 velocity;
};

/// Flies for unit time in the ring between two circles round the origin, off both as often as it
/// takes. A path that would pass through the inner circle is reflected too.
Flight fly_in_ring(Flight flight, double inner, double outer);

}  // namespace filapol

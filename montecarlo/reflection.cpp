#include "montecarlo/reflection.h"

#include <algorithm>

namespace filapol {
namespace {

double dot(Vector2 a, Vector2 b) { return a.x * b.x + a.y * b.y; }

Vector2 add(Vector2 a, double factor, Vector2 b) {
  return {a.x + factor * b.x, a.y + factor * b.y};
}

/// The time until the next wall.
double time_to_wall(const Flight& flight, double inner, double outer) {
  const Vector2 position = flight.position;
  const Vector2 velocity = flight.velocity;
  const double speed_squared = dot(velocity, velocity);
  const double outward = dot(position, velocity);
  const auto discriminant = [&](double radius) {
    return outward * outward - speed_squared * (dot(position, position) - radius * radius);
  };
  if (outward < 0 && discriminant(inner) > 0) {
    return std::max(0.0, (-outward - std::sqrt(discriminant(inner))) / speed_squared);
  }
  return (-outward + std::sqrt(std::max(0.0, discriminant(outer)))) / speed_squared;
}

}  // namespace

Flight fly_in_ring(Flight flight, double inner, double outer) {
  auto& [position, velocity] = flight;
  // Only a path that grazes the outer circle to within rounding needs so many.
  constexpr int most_reflections = 100'000;
  double left = 1;
  for (int n = 0; n < most_reflections; ++n) {
    const double time = time_to_wall(flight, inner, outer);
    if (!(time < left)) return {add(position, left, velocity), velocity};
    position = add(position, time, velocity);
    velocity = add(velocity, -2 * dot(velocity, position) / dot(position, position), position);
    left -= time;
  }
  return flight;
}

}  // namespace filapol

#pragma once

#include <algorithm>
#include <cmath>

#include "model/fields.h"

namespace filapol {

/// A value and its absolute error. A value that the model leaves undefined is NaN, and one that
/// it makes infinite is ±inf; neither has an error.
struct Estimate {
  double value{};
  double error{};
  FILAPOL_FIELDS(value, error)
};

/// In an exponential tail, extrapolation can overshoot zero, which a density cannot.
inline Estimate non_negative(Estimate density) {
  return {std::max(density.value, 0.0), std::max(density.error, -density.value)};
}

/// How many of their combined errors the first lies above the second. NaN if neither has an error.
inline double z_score(const Estimate& found, const Estimate& expected) {
  return (found.value - expected.value) / std::hypot(found.error, expected.error);
}

}  // namespace filapol

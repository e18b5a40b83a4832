#pragma once

#include <charconv>
#include <cmath>
#include <string>
#include <vector>

#include <fmt/format.h>

namespace filapol {

/// The value to 15 digits, which makes 12.5 × 0.001 the very same double as 0.0125.
inline double tidied(double value) {
  const std::string digits = fmt::format("{:.15g}", value);
  std::from_chars(digits.data(), digits.data() + digits.size(), value);  // an overflow leaves it
  return value;
}

/// `count` values from `from` to `to`, evenly spaced, or evenly in their logarithm.
inline std::vector<double> spaced(double from, double to, int count, bool logarithmic) {
  std::vector values(count, from);
  for (int n = 1; n < count; ++n) {
    const double t = double(n) / (count - 1);
    values[n] =
        logarithmic && n < count - 1 ? from * std::pow(to / from, t) : std::lerp(from, to, t);
  }
  return values;
}

/// The values of a key from one end to the other.
struct KeyRange {
  std::string key;
  double from{}, to{};
  int count = 25;  ///< how many points would cover it, if they were evenly spaced
  bool logarithmic = false;

  /// At a share of the way, which gives the ends exactly.
  [[nodiscard]] double at(double share) const {
    if (share == 1) return to;
    return logarithmic ? from * std::pow(to / from, share) : std::lerp(from, to, share);
  }
};

}  // namespace filapol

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

/// The value at a share of the way, evenly or in the logarithm. It gives the ends exactly.
inline double part_way(double from, double to, double share, bool logarithmic) {
  return logarithmic && share != 1 ? from * std::pow(to / from, share) : std::lerp(from, to, share);
}

/// `count` values from `from` to `to`, evenly spaced, or evenly in their logarithm.
inline std::vector<double> spaced(double from, double to, int count, bool logarithmic) {
  std::vector values(count, from);
  for (int n = 1; n < count; ++n)
    values[n] = part_way(from, to, double(n) / (count - 1), logarithmic);
  return values;
}

/// The values of a key from one end to the other.
struct KeyRange {
  std::string key;
  double from{}, to{};
  int count = 25;  ///< how many points would cover it, if they were evenly spaced
  bool logarithmic = false;

  [[nodiscard]] double at(double share) const { return part_way(from, to, share, logarithmic); }
};

}  // namespace filapol

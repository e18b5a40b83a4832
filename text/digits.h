#pragma once

#include <string>

#include "model/observables.h"

namespace filapol {

/// A number to `digits` significant digits, without trailing zeros: "0.0125", "4e-6", "inf".
std::string format_number(double value, int digits = 6);

struct PrintedEstimate {
  std::string value;
  std::string error;  ///< empty if the value is infinite or undefined
};

/// A value with a bound on its error. The value ends at the first digit that the error touches, or
/// at `most_digits`. The printed error is rounded up, and covers the rounding of the value too.
PrintedEstimate format_bounded(const Estimate& estimate, int most_digits);

/// A value with a standard error, both ending at the error's second digit.
PrintedEstimate format_statistical(const Estimate& estimate);

/// For a sentence: the value alone, down to the first digit that its error touches.
std::string format_rough(Estimate estimate);

/// A probability to one digit, or "nearly 0".
inline std::string format_chance(double chance) {
  return chance < 1e-99 ? "nearly 0" : format_number(chance, 1);
}

/// The digits that a relative tolerance asks for, and one more: 7 for 1e-6.
int digits_for(double tolerance);

/// A unit with µ and ² in place of u and ^2.
std::string unit_symbols(std::string_view unit);

/// The same as it follows a number: "/s" for "1/s", and nothing for a pure number.
std::string pretty_unit(std::string_view unit);

/// Such as "L = 10 µm".
std::string equation(std::string_view name, double value, int digits, std::string_view unit);

/// A span of time as people say it: "40 s", "3 min", "2 days".
std::string format_seconds(double seconds);

}  // namespace filapol

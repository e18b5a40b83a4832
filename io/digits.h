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
PrintedEstimate format_bounded(Estimate estimate, int most_digits);

/// A value with a standard error, both ending at the error's second digit.
PrintedEstimate format_statistical(Estimate estimate);

/// The digits that a relative tolerance asks for, and one more: 7 for 1e-6.
int digits_for(double tolerance);

}  // namespace filapol

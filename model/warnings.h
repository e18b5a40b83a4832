#pragma once

#include <string>
#include <vector>

#include "model/fields.h"

namespace filapol {

class Cell;

/// Something that whoever reads a result has to know. It is stored with the result.
struct Warning {
  std::string code;     ///< for scripts, and listed in docs/results.md
  std::string message;  ///< the cause and the fix, in sentences
  FILAPOL_FIELDS(code, message)
};

using Warnings = std::vector<Warning>;

/// Warns if, without exclusion, f(0) or f(L) is more than a microtubule can hold.
Warnings crowding_warnings(const Cell& cell, double tip, double far_end);

/// Warns of each cycle or reaction of a declared network that uses fuel which nobody has declared.
Warnings fuel_warnings(const Cell& cell);

/// Warns that the named densities have missed their tolerance.
Warning profiles_missed(std::string_view densities);

/// Warns if a bleach reaches beyond the membrane.
Warnings bleach_warnings(const Cell& cell, double radius);

}  // namespace filapol

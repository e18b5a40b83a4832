#pragma once

#include <memory>
#include <string_view>

#include "model/parameters.h"

struct ut_system;

namespace filapol {

/// The value to 15 digits, which makes 12.5 × 0.001 the very same double as 0.0125.
double tidied(double value);

/// Reads numbers with units, as people type or paste them.
class QuantityReader {
 public:
  /// Text such as "12.5 nm", "0.5 /s" or "∞", in µm and s; a bare number is in those already.
  /// Throws InputError with a sentence that continues "KEY = TEXT …".
  [[nodiscard]] double read(std::string_view text, const Kind& kind);

  [[nodiscard]] bool is_unit(std::string_view text, const Kind& kind);

  /// Whether anything follows the number.
  static bool has_unit(std::string_view text);
  /// Whether the number is in a unit other than that of a bare number.
  [[nodiscard]] bool converts(std::string_view text, const Kind& kind);

 private:
  [[nodiscard]] double factor(std::string_view unit, const Kind& kind);

  // Loaded on first need: that takes longer than a solve.
  std::shared_ptr<ut_system> units_;
};

}  // namespace filapol

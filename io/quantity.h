#pragma once

#include <memory>
#include <string_view>

#include "model/parameters.h"

struct ut_system;

namespace filapol {

/// Reads numbers with units, as people type or paste them.
class QuantityReader {
 public:
  /// Text such as "12.5 nm", "0.5 /s" or "∞", in µm and s; a bare number is in those already.
  /// Throws InputError with a sentence that continues "KEY = TEXT …".
  [[nodiscard]] double read(std::string_view text, const Kind& kind);

 private:
  [[nodiscard]] double factor(std::string_view unit, const Kind& kind);

  // Loaded on first need: that takes longer than a solve.
  std::shared_ptr<ut_system> units_;
};

}  // namespace filapol

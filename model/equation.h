#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace filapol {

/// A chemical equation, such as "free <-> bound" or "2 a + b -> c".
struct Equation {
  /// Throws InputError, with a sentence that continues `equation = "TEXT" `.
  explicit Equation(std::string_view text);

  /// The names of states. One with a coefficient appears that many times.
  std::vector<std::string> reactants, products;
  bool is_reversible = false;
};

}  // namespace filapol

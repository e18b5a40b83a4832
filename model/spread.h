#pragma once

#include <string>

namespace filapol {

/// The uncertainty of a key, as a distribution of the logarithm of its magnitude.
struct Spread {
  enum class Law { log_normal, log_uniform };

  std::string key;
  Law law{};
  double median{};
  /// The geometric standard deviation, or else the factor from the median to either end.
  double factor{};
};

}  // namespace filapol

#pragma once

#include <string_view>

namespace filapol {

/// What is known of a key: the distribution of the logarithm of its size.
struct Spread {
  enum class Law { log_normal, log_uniform };

  std::string_view key;
  Law law{};
  double median{};
  /// The geometric standard deviation, or else the factor from the median to either end.
  double factor{};
};

}  // namespace filapol

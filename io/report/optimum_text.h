#pragma once

#include <string>

#include "io/store/summary.h"

// The settings of `optimize` in words, for its tables and its figures.

namespace filapol {

/// "polarization"
std::string objective_of(const Json& settings);
/// "highest polarization"
std::string describe_goal(const Json& settings);
/// "v_F from 0 to 1 µm/s and u_BF from 10 to 5000 µm/s"
std::string describe_box(const Json& settings);

/// An entry of "limits", in the settings or in a point.
struct StatedLimit {
  explicit StatedLimit(const Json& entry);

  std::string observable;
  std::string side;  ///< "at most" or "at least"
  std::string_view unit;
  std::vector<double> values;

  /// "power at most 0.01 k_BT/s", or for a range, "… 0.001 to 10 k_BT/s".
  [[nodiscard]] std::string in_full() const;
};

/// The position of the limit that has a range of values, if one has.
std::optional<std::size_t> ranged_limit(const Json& settings);

}  // namespace filapol

#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "model/stopwatch.h"

namespace filapol {

/// How far a study has come, from what it tells its Context.
class Pace {
 public:
  /// Unless it is known, the time left is worked out from the pace since the first call.
  void update(double fraction_done, std::optional<double> known_left);

  [[nodiscard]] double seconds() const { return stopwatch_.seconds(); }
  [[nodiscard]] std::optional<double> fraction() const { return fraction_; }
  [[nodiscard]] std::optional<double> seconds_left() const { return seconds_left_; }
  /// One line, with a bar if there has been an update.
  [[nodiscard]] std::string bar(std::string_view detail) const;

 private:
  Stopwatch stopwatch_;
  std::optional<double> first_fraction_, fraction_, seconds_left_;
};

}  // namespace filapol

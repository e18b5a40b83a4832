#pragma once

#include <string>
#include <string_view>

#include "app/console.h"
#include "model/stopwatch.h"

namespace filapol {

/// A span of time as people say it: "40 s", "3 min", "2 days".
std::string format_seconds(double seconds);

/// A progress bar on a terminal, and now and then a line in a log. A quick job shows neither.
class Progress {
 public:
  explicit Progress(const Console& console) : console_(console) {}
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  /// The time left is worked out from the pace since the first call.
  void update(double fraction_done, std::string_view detail);
  void update(double fraction_done, double seconds_left, std::string_view detail);

 private:
  const Console& console_;
  Stopwatch stopwatch_;
  double first_fraction_ = -1;
  double next_showing_ = 1;
  bool shown_ = false;
};

}  // namespace filapol

#pragma once

#include <optional>
#include <string_view>

#include "app/console.h"
#include "model/stopwatch.h"

namespace filapol {

/// A progress bar on a terminal, and now and then a line in a log. A quick job shows neither.
class Progress {
 public:
  explicit Progress(const Console& console) : console_(console) {}
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  /// Unless it is known, the time left is worked out from the pace since the first call.
  void update(double fraction_done, std::optional<double> known_left, std::string_view detail);

 private:
  const Console& console_;
  Stopwatch stopwatch_;
  double first_fraction_ = -1;
  double next_showing_ = 1;
  bool shown_ = false;
};

}  // namespace filapol

#include "app/progress.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

namespace filapol {

std::string format_seconds(double seconds) {
  if (seconds < 100) return fmt::format("{:.0f} s", std::ceil(seconds));
  if (seconds < 6000) return fmt::format("{:.0f} min", seconds / 60);
  if (seconds < 48 * 3600) return fmt::format("{:.0f} h", seconds / 3600);
  if (seconds < 730 * 86400) return fmt::format("{:.0f} days", seconds / 86400);
  return fmt::format("{:.2g} years", seconds / (365 * 86400));
}

Progress::~Progress() {
  if (shown_) console_.status("");
}

void Progress::update(double fraction_done, std::string_view detail) {
  if (first_fraction_ < 0) first_fraction_ = fraction_done;
  const double pace = stopwatch_.seconds() / (fraction_done - first_fraction_);
  update(fraction_done, pace * (1 - fraction_done), detail);
}

void Progress::update(double fraction_done, double seconds_left, std::string_view detail) {
  const double now = stopwatch_.seconds();
  if (now < next_showing_) return;
  next_showing_ = now + (Console::is_terminal() ? 0.2 : std::clamp(now, 5.0, 300.0));
  constexpr int width = 24;
  const double fraction = std::isnan(fraction_done) ? 0 : std::clamp(fraction_done, 0.0, 1.0);
  const std::string left =
      std::isfinite(seconds_left)
          ? fmt::format("  {} left", format_seconds(std::max(seconds_left, 0.0)))
          : "";
  console_.status(fmt::format("[{:-<{}}] {:3.0f}%{}  {}", std::string(int(fraction * width), '#'),
                              width, std::floor(100 * fraction), left, detail));
  shown_ = true;
}

}  // namespace filapol

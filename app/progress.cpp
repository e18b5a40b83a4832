#include "app/progress.h"

#include <algorithm>
#include <cmath>

#include "studies/monitor.h"

namespace filapol {

Progress::~Progress() {
  if (shown_) console_.status("");
}

void Progress::update(double fraction_done, std::optional<double> known_left,
                      std::string_view detail) {
  const double now = stopwatch_.seconds();
  if (first_fraction_ < 0) first_fraction_ = fraction_done;
  const double seconds_left =
      known_left.value_or(now / (fraction_done - first_fraction_) * (1 - fraction_done));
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

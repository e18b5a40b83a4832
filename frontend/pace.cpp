#include "frontend/pace.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "text/digits.h"

namespace filapol {

void Pace::update(double fraction_done, std::optional<double> known_left) {
  if (!first_fraction_) first_fraction_ = fraction_done;
  const double left =
      known_left.value_or(seconds() / (fraction_done - *first_fraction_) * (1 - fraction_done));
  fraction_ = std::isnan(fraction_done) ? 0 : std::clamp(fraction_done, 0.0, 1.0);
  seconds_left_ = std::isfinite(left) ? std::optional(std::max(left, 0.0)) : std::nullopt;
}

std::string Pace::bar(std::string_view detail) const {
  if (!fraction_) return fmt::format("{} so far  {}", format_seconds(seconds()), detail);
  constexpr int width = 24;
  return fmt::format("[{:-<{}}] {:3.0f}%{}  {}", std::string(int(*fraction_ * width), '#'), width,
                     std::floor(100 * *fraction_),
                     seconds_left_ ? fmt::format("  {} left", format_seconds(*seconds_left_)) : "",
                     detail);
}

}  // namespace filapol

#include "io/input/normalisation.h"

#include <algorithm>

namespace filapol {

std::size_t frames_before_bleach(std::span<const Reading> readings) {
  if (readings.size() < 4) return 0;
  std::vector<double> falls;
  for (std::size_t n = 1; n < readings.size(); ++n)
    falls.push_back(mean_of(readings[n - 1]) - mean_of(readings[n]));
  const std::size_t before = 1 + std::ranges::max_element(falls) - falls.begin();
  const double fall = falls[before - 1];
  for (double& change : falls) change = std::abs(change);
  std::ranges::sort(falls);
  const double dimmest = mean_of(*std::ranges::min_element(readings.first(before), {}, mean_of));
  const bool is_bleach =
      fall > 5 * falls[falls.size() / 2] && dimmest > mean_of(readings[before]) + fall / 2;
  return is_bleach ? before : 0;
}

void normalise(std::span<Reading> readings, std::size_t before, const TableBody& table) {
  const auto mean_before = [&](const auto& value_of) {
    Reading frames;
    for (const Reading& reading : readings.first(before))
      frames.values.push_back(value_of(reading));
    if (mean_of(frames) > 0) return mean_of(frames);
    table.refuse(readings[0].line,
                 "before the bleach, a column is empty or no brighter than the background. Check "
                 "`columns`, `whole_cell` and `background`.");
  };
  std::vector<double> levels;
  for (std::size_t cell = 0; cell < readings[0].values.size(); ++cell)
    levels.push_back(mean_before([&](const Reading& reading) { return reading.values[cell]; }));
  const double whole =
      mean_before([](const Reading& reading) { return reading.whole_cell.value_or(1); });
  for (Reading& reading : readings) {
    const double left = reading.whole_cell.value_or(1) / whole;
    if (!(left > 0)) {
      table.refuse(reading.line,
                   "the whole cell is no brighter than the background here. Check `whole_cell` and "
                   "`background`, or remove the row.");
    }
    for (std::size_t cell = 0; cell < levels.size(); ++cell)
      reading.values[cell] /= levels[cell] * left;
    if (reading.error) *reading.error /= levels[0] * left;
  }
}

}  // namespace filapol

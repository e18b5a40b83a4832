#include "io/input/normalisation.h"

#include <algorithm>

namespace filapol {

namespace {

std::vector<double> means_of(std::span<const Reading> readings) {
  std::vector<double> means(readings.size());
  std::ranges::transform(readings, means.begin(), mean_of);
  return means;
}

/// A fall between two frames that is larger than this is no noise.
double smallest_sure_fall(std::span<const double> curve) {
  std::vector<double> changes;
  for (std::size_t n = 1; n < curve.size(); ++n)
    changes.push_back(std::abs(curve[n] - curve[n - 1]));
  std::ranges::sort(changes);
  return 5 * changes[changes.size() / 2];
}

/// With each frame that is darker than its neighbours raised to the darker of them.
std::vector<double> without_dips(const std::vector<double>& curve) {
  std::vector<double> filled = curve;
  for (std::size_t n = 0, last = curve.size() - 1; n <= last; ++n)
    filled[n] = std::max(curve[n],
                         std::min(curve[n == 0 ? 1 : n - 1], curve[n == last ? last - 1 : n + 1]));
  return filled;
}

std::size_t frames_before_fall(std::span<const double> curve, double smallest) {
  std::size_t before = 1;
  const auto fall_at = [&](std::size_t n) { return curve[n - 1] - curve[n]; };
  for (std::size_t n = 2; n < curve.size(); ++n) before = fall_at(n) > fall_at(before) ? n : before;
  const bool is_bleach = fall_at(before) > smallest && std::ranges::min(curve.first(before)) >
                                                           curve[before] + fall_at(before) / 2;
  return is_bleach ? before : 0;
}

}  // namespace

// A lone dark frame is taken for the bleach only if there is no lasting fall.
std::size_t frames_before_bleach(std::span<const Reading> readings) {
  if (readings.size() < 4) return 0;
  const std::vector<double> curve = means_of(readings);
  const double smallest = smallest_sure_fall(curve);
  const std::size_t before_lasting_fall = frames_before_fall(without_dips(curve), smallest);
  return before_lasting_fall > 0 ? before_lasting_fall : frames_before_fall(curve, smallest);
}

bool is_caught_in_bleach(std::span<const Reading> readings, std::size_t before) {
  if (before + 1 >= readings.size()) return false;
  const std::vector<double> curve = means_of(readings);
  const double further = curve[before] - curve[before + 1];
  return further > smallest_sure_fall(curve) && further > (curve[before - 1] - curve[before]) / 10;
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

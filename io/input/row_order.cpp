#include "io/input/row_order.h"

#include <algorithm>

#include <fmt/format.h>

#include "io/base/digits.h"
#include "io/input/normalisation.h"
#include "model/spacing.h"

namespace filapol {
namespace {

/// The readings at which the position turns back, if it otherwise keeps its direction for long.
/// That is where another curve begins. Rows in no order at all have none.
std::vector<std::size_t> fresh_starts(std::span<const Reading> readings) {
  std::array<std::vector<std::size_t>, 2> falls_and_rises;
  for (std::size_t n = 1; n < readings.size(); ++n)
    falls_and_rises.at(readings[n].position > readings[n - 1].position ? 1 : 0).push_back(n);
  const auto& rarer =
      std::ranges::min(falls_and_rises[0], falls_and_rises[1], {}, &std::vector<std::size_t>::size);
  return 5 * rarer.size() < readings.size() ? rarer : std::vector<std::size_t>{};
}

/// Whether the readings from this one on return to the stretch that those before it cover.
bool covers_again(std::span<const Reading> readings, std::size_t start) {
  const auto ends = std::ranges::minmax(readings.first(start), {}, &Reading::position);
  const auto is_within = [&](const Reading& reading) {
    return reading.position > ends.min.position && reading.position < ends.max.position;
  };
  return std::ranges::count_if(readings.subspan(start), is_within) > 2;
}

}  // namespace

std::optional<std::size_t> stated_frames_before(std::span<const Reading> readings,
                                                const Recipe& recipe) {
  if (!recipe.prebleach) return std::nullopt;
  return std::ranges::count_if(readings,
                               [&](const Reading& r) { return r.frame < recipe.prebleach; });
}

void join_clocks(std::span<Reading> readings, const Recipe& recipe,
                 std::vector<std::string>& steps) {
  const std::size_t before =
      stated_frames_before(readings, recipe).value_or(frames_before_bleach(readings));
  if (before == 0 || before + 1 >= readings.size() || fresh_starts(readings) != std::vector{before})
    return;
  const double last = readings[before - 1].position;
  const double first = readings[before].position;
  const double frame = readings[before + 1].position - first;
  const bool starts_near_zero = frame > 0 && first <= std::max(2 * frame, last / 2);
  if (!starts_near_zero) return;
  const double interval = before > 1 ? last - readings[before - 2].position : frame;
  const double move = last + interval - std::min(first, 0.0);
  for (Reading& reading : readings.first(before))
    reading.position = tidied(reading.position - move);
  steps.push_back(
      fmt::format("The clock starts again after the bleach, in line {}, so the frames before it "
                  "are moved back by {} s.",
                  readings[before].line, format_number(move)));
}

void sort_by_position(std::span<Reading> readings, const TableBody& table, const Recipe& recipe) {
  const std::vector<std::size_t> starts = fresh_starts(readings);
  const int starts_over =
      !starts.empty() && covers_again(readings, starts[0]) ? readings[starts[0]].line : 0;
  std::ranges::stable_sort(readings, {}, &Reading::position);
  const auto warn = [&](int line, std::string_view sign) {
    table.warn("rows_pooled", line,
               fmt::format("{}. All rows are fitted as one curve. If they are of different "
                           "conditions, give each a table of its own.",
                           sign));
  };
  const auto repeat = std::ranges::adjacent_find(readings, {}, &Reading::position);
  if (repeat != readings.end()) {
    warn((repeat + 1)->line,
         fmt::format("this row has the same {} as line {}",
                     recipe.experiment.is_scan() ? "position" : "time", repeat->line));
  } else if (starts_over > 0) {
    warn(starts_over, "the rows start over here, and cover the same stretch again");
  }
}

}  // namespace filapol

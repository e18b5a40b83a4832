// Where the bleach of a recovery is, and the normalisation of a raw curve.
#include "io/input/measurement.h"
#include "model/spacing.h"
#include "text/digits.h"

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

/// The curve with each frame that is darker than both its neighbours raised to the darker of them.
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

/// Whether the curve goes on falling after what was taken for the first frame after the bleach.
bool is_caught_in_bleach(std::span<const Reading> readings, std::size_t before) {
  if (before + 1 >= readings.size()) return false;
  const std::vector<double> curve = means_of(readings);
  const double further = curve[before] - curve[before + 1];
  return further > smallest_sure_fall(curve) && further > (curve[before - 1] - curve[before]) / 10;
}

/// How many readings precede the bleach according to `prebleach`. That key counts skipped rows too.
std::optional<std::size_t> stated_frames_before(const CurveDraft& curve) {
  if (!curve.keys.prebleach) return std::nullopt;
  return std::ranges::count_if(curve.readings,
                               [&](const Reading& r) { return r.frame < curve.keys.prebleach; });
}

/// The background must have been subtracted. Each cell is divided by its own mean before the
/// bleach.
void normalise(std::span<Reading> readings, std::size_t before, const DataTable& table) {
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
    if (!(left > 0))
      table.refuse(reading.line,
                   "the whole cell is no brighter than the background here. Check `whole_cell` and "
                   "`background`, or remove the row.");
    for (std::size_t cell = 0; cell < levels.size(); ++cell)
      reading.values[cell] /= levels[cell] * left;
    if (reading.error) *reading.error /= levels[0] * left;
  }
}

/// A reference region or a background beside the cells does not fall with them.
void require_all_bleached(const CurveDraft& curve) {
  const Reading& first = curve.readings[curve.measurement.before];
  for (std::size_t n = 0; n < first.values.size(); ++n) {
    if (first.values.size() > 1 && 1 - first.values[n] < (1 - mean_of(first)) / 4)
      ask_for_columns(curve, curve.table.describe(curve.roles.values[n]) +
                                 " would be averaged as one of the cells, but shows no bleach");
  }
}

void note_lack_of_bleach(CurveDraft& curve) {
  if (curve.keys.prebleach) return;
  curve.tell(
      "The curve has no sudden fall, so all its frames are taken to follow the bleach, and it is "
      "not normalised.");
  const std::vector<double> means = means_of(curve.readings);
  if (means[0] <= (std::ranges::min(means) + std::ranges::max(means)) / 2) return;
  curve.table.warn("bleach_not_found", curve.readings[0].line,
                   "this recovery starts high, but shows no clear bleach. Give the number of "
                   "frames before it as `prebleach`, even if that is 0.");
}

}  // namespace

std::size_t frames_before_bleach(std::span<const Reading> readings) {
  if (readings.size() < 4) return 0;
  const std::vector<double> curve = means_of(readings);
  const double smallest = smallest_sure_fall(curve);
  const std::size_t before_lasting_fall = frames_before_fall(without_dips(curve), smallest);
  return before_lasting_fall > 0 ? before_lasting_fall : frames_before_fall(curve, smallest);
}

void join_clocks(CurveDraft& curve) {
  const std::span<Reading> readings = curve.readings;
  const std::size_t before = stated_frames_before(curve).value_or(frames_before_bleach(readings));
  if (before == 0 || before + 1 >= readings.size() ||
      turning_points(readings) != std::vector{before})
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
  curve.tell(
      "The clock starts again after the bleach, in {}, so the frames before it are moved back by "
      "{} s.",
      curve.table.origin().rows({readings[before].line}), format_number(move));
}

void normalise_bleach(CurveDraft& curve) {
  const DataTable& table = curve.table;
  const DataKeys& keys = curve.keys;
  std::vector<Reading>& readings = curve.readings;
  const std::size_t seen = frames_before_bleach(readings);
  const std::size_t before = curve.measurement.before = stated_frames_before(curve).value_or(seen);
  if (before == readings.size())
    refuse_at(keys.origin, "`prebleach` leaves no frame after the bleach. Make it smaller.");
  if (before == 0 && curve.roles.whole_cell)
    refuse_at(keys.origin,
              "`whole_cell` needs frames from before the bleach, and the curve shows no sudden "
              "fall. Say how many there are, as in prebleach = 5, or check `columns`.");
  if (keys.normalised)
    curve.tell(
        "The curve has been divided by the whole cell already, as `normalised` says. So the model "
        "is divided by the share of the cell's protein that the bleach leaves visible, and ends at "
        "1.");
  Bounds& gap = curve.measurement.gap;
  gap.high = readings[before].position;
  if (before == 0) return note_lack_of_bleach(curve);
  gap.low = readings[before - 1].position;
  if (seen > 0 && seen != before)
    table.warn("bleach_not_found", readings[seen].line,
               "the curve falls here, but `prebleach` puts the first frame after the bleach in {}. "
               "Correct it, or leave it out.",
               table.origin().rows({readings[before].line}));
  if (is_caught_in_bleach(readings, before))
    table.warn("outlier", readings[before].line,
               "this frame was taken for the first after the bleach, but the next is far darker. "
               "If it was caught during the bleach, or that one is a dark frame, empty that entry "
               "of the table and fit again.");
  normalise(readings, before, table);
  if (!keys.names_its_cells()) require_all_bleached(curve);
  curve.tell(
      "The bleach falls between {} and {} s, {}. The curve is divided by its mean over the {} "
      "before it.",
      format_number(gap.low), format_number(gap.high),
      keys.prebleach ? "as `prebleach` says" : "where the curve drops most",
      before == 1 ? "frame" : fmt::format("{} frames", before));
  if (curve.roles.whole_cell)
    curve.tell(
        "It is also divided by the whole cell {}, relative to that one's own mean. The model is "
        "divided alike, by the share of the cell's protein that the bleach leaves visible.",
        table.describe(*curve.roles.whole_cell));
}

}  // namespace filapol

#include "io/input/measurement.h"

#include <algorithm>

#include <fmt/format.h>

#include "io/base/digits.h"
#include "io/base/text.h"
#include "io/input/data_columns.h"
#include "io/input/data_positions.h"
#include "io/input/normalisation.h"
#include "io/input/point_errors.h"
#include "io/input/readings.h"
#include "io/input/row_order.h"
#include "io/input/unread.h"
#include "model/errors.h"

namespace filapol {
namespace {

class MeasurementReader {
 public:
  MeasurementReader(const DataTable& table, const Recipe& recipe, QuantityReader& quantities)
      : table_(table), recipe_(recipe), roles_(assign_roles(table, recipe, quantities)) {
    std::vector<double> positions = read_positions(table, recipe, roles_, quantities, found_.steps);
    if (recipe.flip) flip(positions);
    describe_values();
    readings_ = collect_readings(table, recipe, roles_, positions, found_);
    if (!recipe.experiment.is_scan()) join_clocks(readings_, recipe, found_.steps);
    for (const Reading& reading : readings_) positions[reading.row] = reading.position;
    require_one_curve(table, recipe, roles_, positions);
    if (const std::string unread = describe_unread(table, roles_); !unread.empty())
      found_.steps.push_back(unread);
  }

  Measurement read() {
    sort_by_position(readings_, table_.body(), recipe_);
    const std::vector<Reading> raw = readings_;
    subtract_background();
    if (!recipe_.experiment.is_scan()) normalise_bleach();
    if (found_.before > 0) found_.raw = raw;
    keep_range();
    add_errors(found_, readings_, table_, recipe_, roles_);
    for (const Reading& reading : readings_) {
      found_.lines.push_back(reading.line);
      found_.position.push_back(reading.position);
      found_.value.push_back(mean_of(reading));
    }
    return found_;
  }

 private:
  void flip(std::vector<double>& positions) {
    Bounds ends{INFINITY, -INFINITY};
    for (const double position : positions)
      ends = {std::fmin(ends.low, position), std::fmax(ends.high, position)};
    for (double& position : positions) position = tidied(ends.low + ends.high - position);
    found_.steps.push_back(
        fmt::format("The scan is flipped, so that {} µm and {} µm change places.",
                    format_number(ends.low), format_number(ends.high)));
  }

  void describe_values() {
    if (is_in_percent(table_, roles_.values[0]))
      found_.steps.emplace_back("Percentages are divided by 100.");
    if (roles_.values.size() > 1) {
      found_.steps.push_back(
          fmt::format("Values are the means of {} columns, from {} to {}. Errors are the standard "
                      "errors of those means.",
                      roles_.values.size(), table_.describe(roles_.values.front()),
                      table_.describe(roles_.values.back())));
      return;
    }
    std::string errors;
    if (roles_.error)
      errors = fmt::format(", and their standard errors {}", table_.describe(*roles_.error));
    if (roles_.error && recipe_.replicates) errors += fmt::format(" / √{}", *recipe_.replicates);
    found_.steps.push_back(
        fmt::format("Values are {}{}.", table_.describe(roles_.values[0]), errors));
  }

  void subtract_background() {
    if (!roles_.background) return;
    for (Reading& reading : readings_) {
      for (double& value : reading.values) value -= *reading.background;
      if (reading.whole_cell) *reading.whole_cell -= *reading.background;
    }
    found_.steps.push_back(
        fmt::format("The background {} is subtracted.", table_.describe(*roles_.background)));
  }

  void normalise_bleach() {
    const std::size_t seen = frames_before_bleach(readings_);
    found_.before = stated_frames_before(readings_, recipe_).value_or(seen);
    if (found_.before == readings_.size())
      throw InputError(fmt::format(
          "{}: `prebleach` leaves no frame after the bleach. Make it smaller.", recipe_.origin));
    if (found_.before == 0 && roles_.whole_cell) {
      throw InputError(fmt::format(
          "{}: `whole_cell` needs frames from before the bleach, and the curve shows no sudden "
          "fall. Say how many there are, as in prebleach = 5, or check `columns`.",
          recipe_.origin));
    }
    if (recipe_.normalised) {
      found_.steps.emplace_back(
          "The curve has been divided by the whole cell already, as `normalised` says. So the "
          "model is divided by the share of the cell's protein that the bleach leaves visible, and "
          "ends at 1.");
    }
    found_.gap.high = readings_[found_.before].position;
    if (found_.before == 0) return note_lack_of_bleach();
    if (seen > 0 && seen != found_.before) {
      table_.body().warn("bleach_not_found", readings_[seen].line,
                         fmt::format("the curve falls here, but `prebleach` puts the first frame "
                                     "after the bleach in line {}. Correct it, or leave it out.",
                                     readings_[found_.before].line));
    }
    if (is_caught_in_bleach(readings_, found_.before)) {
      table_.body().warn("outlier", readings_[found_.before].line,
                         "this frame was taken for the first after the bleach, but the next is far "
                         "darker. If it was caught during the bleach, or that one is a dark frame, "
                         "empty its cell and fit again.");
    }
    found_.gap.low = readings_[found_.before - 1].position;
    normalise(readings_, found_.before, table_.body());
    if (!recipe_.names_its_cells()) require_all_bleached();
    found_.steps.push_back(
        fmt::format("The bleach falls between {} and {} s, {}. The curve is divided by its mean "
                    "over the {} before it.",
                    format_number(found_.gap.low), format_number(found_.gap.high),
                    recipe_.prebleach ? "as `prebleach` says" : "where the curve drops most",
                    found_.before == 1 ? "frame" : fmt::format("{} frames", found_.before)));
    if (roles_.whole_cell) {
      found_.steps.push_back(fmt::format(
          "It is also divided by the whole cell {}, relative to that one's own mean. The model is "
          "divided alike, by the share of the cell's protein that the bleach leaves visible.",
          table_.describe(*roles_.whole_cell)));
    }
  }

  /// A reference region or a background beside the cells does not fall with them.
  void require_all_bleached() const {
    const Reading& first = readings_[found_.before];
    for (std::size_t n = 0; n < first.values.size(); ++n) {
      if (first.values.size() > 1 && 1 - first.values[n] < (1 - mean_of(first)) / 4)
        ask_for_columns(table_, recipe_,
                        table_.describe(roles_.values[n]) +
                            " would be averaged as one of the cells, but shows no bleach");
    }
  }

  void note_lack_of_bleach() {
    if (recipe_.prebleach) return;
    found_.steps.emplace_back(
        "No sudden fall shows frames from before the bleach, so the curve is taken as it is.");
    const auto [least, most] = std::ranges::minmax_element(readings_, {}, mean_of);
    if (mean_of(readings_[0]) <= (mean_of(*least) + mean_of(*most)) / 2) return;
    table_.body().warn("bleach_not_found", readings_[0].line,
                       "this recovery starts high, but shows no clear bleach. Give the number of "
                       "frames before it as `prebleach`, even if that is 0.");
  }

  void keep_range() {
    if (!recipe_.range) return;
    const auto is_outside = [&](const Reading& r) {
      return r.position < recipe_.range->low || r.position > recipe_.range->high;
    };
    const auto after = readings_.begin() + std::ptrdiff_t(found_.before);
    const auto outside = std::count_if(after, readings_.end(), is_outside);
    if (outside == readings_.end() - after)
      throw InputError(fmt::format("{}: no point lies within `range`. Widen it.", recipe_.origin));
    readings_.erase(std::remove_if(after, readings_.end(), is_outside), readings_.end());
    found_.steps.push_back(fmt::format("`range` leaves out {} of the points.", outside));
  }

  const DataTable& table_;
  const Recipe& recipe_;
  Roles roles_;
  std::vector<Reading> readings_;
  Measurement found_;
};

}  // namespace

bool is_in_percent(const DataTable& table, std::size_t column) {
  return table.heading(column).find('%') != std::string::npos;
}

Measurement read_measurement(const DataTable& table, const Recipe& recipe,
                             QuantityReader& quantities) {
  return MeasurementReader(table, recipe, quantities).read();
}

}  // namespace filapol

#include "io/input/measurement.h"

#include <algorithm>

#include <fmt/format.h>

#include "io/base/digits.h"
#include "io/base/text.h"
#include "io/input/data_columns.h"
#include "io/input/data_positions.h"
#include "io/input/headings.h"
#include "io/input/normalisation.h"
#include "io/input/point_errors.h"
#include "io/input/unread.h"
#include "model/errors.h"

namespace filapol {
namespace {

/// How many zeros in a row a column has from this row on, going up or down.
std::size_t zeros_from(const std::vector<double>& column, std::size_t row, int direction) {
  std::size_t count = 0;
  for (; row < column.size() && column[row] == 0; row += direction) ++count;
  return count;
}

/// The rows at either end of a column that hold 0 where its cell has ended, as in ImageJ's tables.
/// Such a run is longer than any zeros among the measurements, and another cell goes on beside it.
std::vector<std::size_t> padding_in(const std::vector<double>& column,
                                    const std::vector<bool>& any_cell_goes_on) {
  const std::size_t leading = zeros_from(column, 0, 1);
  const std::size_t trailing = zeros_from(column, column.size() - 1, -1);
  std::size_t longest_within = 0;
  for (std::size_t row = leading; row + trailing < column.size();
       row += zeros_from(column, row, 1) + 1)
    longest_within = std::max(longest_within, zeros_from(column, row, 1));
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < column.size(); ++row) {
    const std::size_t run = row < leading                     ? leading
                            : row + trailing >= column.size() ? trailing
                                                              : 0;
    if (run > longest_within && any_cell_goes_on[row]) rows.push_back(row);
  }
  return rows;
}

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

class MeasurementReader {
 public:
  MeasurementReader(const DataTable& table, const Recipe& recipe, QuantityReader& quantities)
      : table_(table), recipe_(recipe), roles_(assign_roles(table, recipe, quantities)) {
    std::vector<double> positions = read_positions(table, recipe, roles_, quantities, found_.steps);
    if (recipe.flip) flip(positions);
    describe_values();
    collect(positions);
    if (!recipe.experiment.is_scan()) join_clocks(positions);
    require_one_curve(table, recipe, roles_, positions);
    if (const std::string unread = describe_unread(table, roles_); !unread.empty())
      found_.steps.push_back(unread);
  }

  Measurement read() {
    sort_by_position();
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
  [[nodiscard]] std::vector<double> intensities(std::size_t column) const {
    return table_.numbers(column, kind::number, is_in_percent(table_, roles_.values[0]) ? "%" : "");
  }

  void flip(std::vector<double>& positions) {
    Bounds ends{INFINITY, -INFINITY};
    for (const double position : positions)
      ends = {std::fmin(ends.low, position), std::fmax(ends.high, position)};
    for (double& position : positions) position = tidied(ends.low + ends.high - position);
    found_.steps.push_back(
        fmt::format("The scan is flipped, so that {} µm and {} µm change places.",
                    format_number(ends.low), format_number(ends.high)));
  }

  /// A column for each cell, without its padding. Cells that `columns` leaves out show that too.
  [[nodiscard]] std::vector<std::vector<double>> read_cells() const {
    std::vector<std::vector<double>> cells;
    for (const std::size_t column : roles_.values) cells.push_back(intensities(column));
    std::vector<bool> goes_on(table_.rows().size());
    for (std::size_t row = 0; row < goes_on.size(); ++row)
      goes_on[row] =
          std::ranges::any_of(cells, [&](const auto& cell) { return std::abs(cell[row]) > 0; });
    for (const std::size_t column : roles_.unread) {
      if (!table_.holds_numbers(column) ||
          !are_alike(table_.heading(roles_.values[0]), table_.heading(column), 0))
        continue;
      for (std::size_t row = 0; row < goes_on.size(); ++row)
        goes_on[row] = goes_on[row] || table_.rows()[row].cells[column].find_first_of(
                                           "123456789") != std::string::npos;
    }
    std::vector<std::pair<std::size_t, std::size_t>> padding;  // columns and rows
    for (std::size_t n = 0; n < cells.size(); ++n) {
      for (const std::size_t row : padding_in(cells[n], goes_on)) {
        cells[n][row] = NAN;
        padding.emplace_back(roles_.values[n], row);
      }
    }
    if (!padding.empty()) {
      table_.body().warn(
          "zeros_skipped", table_.rows()[padding[0].second].line,
          fmt::format(
              "zeros at an end of {} were taken for padding, and skipped: {} in all columns. "
              "If they are padding, leave those cells empty. If they are measured, write 1e-9.",
              table_.describe(padding[0].first), padding.size()));
    }
    return cells;
  }

  void collect(const std::vector<double>& positions) {
    for (std::size_t row = 0; row < positions.size(); ++row) {
      const auto place =
          roles_.position ? row : std::size_t(std::round(positions[row] / *recipe_.step));
      readings_.push_back({table_.rows()[row].line, place, positions[row]});
    }
    for (const std::vector<double>& cell : read_cells()) {
      for (std::size_t row = 0; const double value : cell) readings_[row++].values.push_back(value);
    }
    for (const auto& [column, member] : {std::pair{roles_.error, &Reading::error},
                                         {roles_.background, &Reading::background},
                                         {roles_.whole_cell, &Reading::whole_cell}}) {
      if (!column) continue;
      for (std::size_t row = 0; const double value : intensities(*column))
        readings_[row++].*member = value;
    }
    const std::size_t rows = std::erase_if(readings_, [&](const Reading& r) {
      const std::array needed{r.position, r.error.value_or(1), r.background.value_or(0),
                              r.whole_cell.value_or(0)};
      const auto lacking = std::ranges::count_if(needed, [](double v) { return std::isnan(v); });
      found_.skipped += lacking + r.values.size() - std::size_t(count_of(r));
      return lacking > 0 || count_of(r) == 0;
    });
    if (found_.skipped > 0) {
      found_.steps.push_back(fmt::format(
          "Empty or NaN, and skipped: {} of the cells, which leaves out {} of the {} rows.",
          found_.skipped, rows, positions.size()));
    }
    if (readings_.empty())
      table_.body().refuse(table_.header_line(), "no row has all of its numbers. Check `columns`.");
  }

  /// How many readings the first rows of the table hold, if `prebleach` counts them.
  [[nodiscard]] std::optional<std::size_t> stated_frames_before() const {
    if (!recipe_.prebleach) return std::nullopt;
    return std::ranges::count_if(readings_,
                                 [&](const Reading& r) { return r.row < recipe_.prebleach; });
  }

  /// Some microscopes start their clock again after the bleach. The frames before it are then moved
  /// back, to end one of their intervals before the new zero.
  void join_clocks(std::vector<double>& times) {
    const std::size_t before = stated_frames_before().value_or(frames_before_bleach(readings_));
    if (before == 0 || before >= readings_.size() || fresh_starts(readings_) != std::vector{before})
      return;
    const double last = readings_[before - 1].position;
    const double first = readings_[before].position;
    if (first > last) return;  // the rows run backward in time
    const double interval =
        before > 1 ? last - readings_[before - 2].position : readings_[before + 1].position - first;
    const double move = last + interval - std::min(first, 0.0);
    for (Reading& reading : std::span(readings_).first(before))
      reading.position = tidied(reading.position - move);
    for (std::size_t row = 0; table_.rows()[row].line < readings_[before].line; ++row)
      times[row] -= move;
    found_.steps.push_back(
        fmt::format("The clock starts again after the bleach, in line {}, so the frames before it "
                    "are moved back by {} s.",
                    readings_[before].line, format_number(move)));
  }

  /// Warns if that mixes the rows of several curves.
  void sort_by_position() {
    const std::vector<std::size_t> starts = fresh_starts(readings_);
    std::optional<std::pair<int, std::string>> doubt;
    if (!starts.empty()) {
      const auto [least, most] =
          std::ranges::minmax(std::span(readings_).first(starts[0]), {}, &Reading::position);
      const auto within =
          std::ranges::count_if(std::span(readings_).subspan(starts[0]),
                                [&, low = least.position, high = most.position](const Reading& r) {
                                  return r.position > low && r.position < high;
                                });
      if (within > 2)
        doubt = {readings_[starts[0]].line,
                 "the rows start over here, and cover the same stretch again"};
    }
    std::ranges::stable_sort(readings_, {}, &Reading::position);
    if (const auto repeat = std::ranges::adjacent_find(readings_, {}, &Reading::position);
        repeat != readings_.end()) {
      doubt = {(repeat + 1)->line,
               fmt::format("this row has the same {} as line {}",
                           recipe_.experiment.is_scan() ? "position" : "time", repeat->line)};
    }
    if (!doubt) return;
    table_.body().warn("rows_pooled", doubt->first,
                       doubt->second +
                           ". All rows are fitted as one curve. If they are of different "
                           "conditions, give each a table of its own.");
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
    found_.before = stated_frames_before().value_or(seen);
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
          "model is "
          "divided by the share of the cell's protein that the bleach leaves visible, and ends at "
          "1.");
    }
    if (found_.before == 0) return note_lack_of_bleach();
    if (seen > 0 && seen != found_.before) {
      table_.body().warn("bleach_not_found", readings_[seen].line,
                         fmt::format("the curve falls here, but `prebleach` puts the first frame "
                                     "after the bleach in line {}. Correct it, or leave it out.",
                                     readings_[found_.before].line));
    }
    found_.gap = {readings_[found_.before - 1].position, readings_[found_.before].position};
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

double count_of(const Reading& reading) {
  return double(std::ranges::count_if(reading.values, [](double v) { return !std::isnan(v); }));
}

bool is_in_percent(const DataTable& table, std::size_t column) {
  return table.heading(column).find('%') != std::string::npos;
}

double mean_of(const Reading& reading) {
  double sum = 0;
  for (const double value : reading.values) sum += std::isnan(value) ? 0 : value;
  return sum / count_of(reading);
}

Measurement read_measurement(const DataTable& table, const Recipe& recipe,
                             QuantityReader& quantities) {
  return MeasurementReader(table, recipe, quantities).read();
}

}  // namespace filapol

#include "io/input/measurement.h"

#include <algorithm>

#include <fmt/format.h>

#include "io/base/digits.h"
#include "io/base/text.h"
#include "io/input/data_columns.h"
#include "io/input/data_positions.h"
#include "io/input/normalisation.h"
#include "model/errors.h"

namespace filapol {
namespace {

double count_of(const Reading& reading) {
  return double(std::ranges::count_if(reading.values, [](double v) { return !std::isnan(v); }));
}

/// The standard error of each mean. A few cells give so rough a variance that weights from it would
/// bias a fit, so neighbouring rows are pooled until it has enough degrees of freedom.
std::vector<double> pooled_errors(std::span<const Reading> readings) {
  constexpr double enough = 50;
  std::vector<std::pair<double, double>> spreads;  // sums of squares, and their degrees of freedom
  for (const Reading& reading : readings) {
    const double mean = mean_of(reading);
    double sum = 0;
    for (const double value : reading.values)
      sum += std::isnan(value) ? 0 : (value - mean) * (value - mean);
    spreads.emplace_back(sum, sum > 1e-24 * mean * mean ? count_of(reading) - 1 : 0);
  }
  if (std::ranges::none_of(spreads, [](const auto& spread) { return spread.second > 0; }))
    return {};
  std::vector<double> errors;
  for (std::size_t n = 0; n < readings.size(); ++n) {
    auto [sum, freedom] = spreads[n];
    for (std::size_t reach = 1; freedom < enough && reach < readings.size(); ++reach) {
      for (const std::size_t other : {n - reach, n + reach}) {
        if (other >= readings.size()) continue;
        sum += spreads[other].first;
        freedom += spreads[other].second;
      }
    }
    errors.push_back(std::sqrt(sum / freedom / count_of(readings[n])));
  }
  return errors;
}

class MeasurementReader {
 public:
  MeasurementReader(const DataTable& table, const Recipe& recipe)
      : table_(table), recipe_(recipe), roles_(assign_roles(table, recipe)) {}

  Measurement read(QuantityReader& quantities) {
    collect(read_positions(table_, recipe_, roles_.position, quantities, found_.steps));
    describe_values();
    std::ranges::stable_sort(readings_, {}, &Reading::position);
    const std::vector<Reading> raw = readings_;
    subtract_background();
    if (!recipe_.experiment.is_scan()) normalise_bleach();
    if (found_.before > 0) found_.raw = raw;
    keep_range();
    check_errors();
    note_repeats();
    for (const Reading& reading : readings_) {
      found_.lines.push_back(reading.line);
      found_.position.push_back(reading.position);
      found_.value.push_back(mean_of(reading));
      if (reading.error)
        found_.error.push_back(*reading.error / std::sqrt(recipe_.replicates.value_or(1)));
    }
    if (roles_.values.size() > 1) found_.error = pooled_errors(readings_);
    return found_;
  }

 private:
  [[nodiscard]] bool is_in_percent(std::size_t column) const {
    return table_.heading(column).find('%') != std::string::npos;
  }

  [[nodiscard]] std::vector<double> intensities(std::size_t column) const {
    return table_.numbers(column, kind::number, is_in_percent(roles_.values[0]) ? "%" : "");
  }

  void collect(const std::vector<double>& positions) {
    for (std::size_t row = 0; row < positions.size(); ++row)
      readings_.push_back({table_.rows()[row].line, row, positions[row]});
    for (const std::size_t column : roles_.values) {
      for (std::size_t row = 0; const double value : intensities(column))
        readings_[row++].values.push_back(value);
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

  /// A curve that was normalised by one frame has no spread there. It gets the smallest of the
  /// rest.
  void check_errors() {
    if (!roles_.error) return;
    const std::string heading = table_.describe(*roles_.error);
    if (is_in_percent(*roles_.error) && !is_in_percent(roles_.values[0]))
      table_.body().refuse(
          table_.header_line(),
          heading +
              " is in percent, and the values are not. Give the errors in the unit of the values.");
    if (recipe_.replicates > 1 && has_word(lower_case(heading), "se sem stderr"))
      table_.body().warn("heading_assumed", table_.header_line(),
                         heading +
                             " sounds like a standard error already, but `replicates` divides it "
                             "again. If it is one, remove that key.");
    const auto after = std::span(readings_).subspan(found_.before);
    const double least = *std::ranges::min_element(after, {}, &Reading::error)->error;
    for (Reading& reading : std::span(readings_).first(found_.before)) {
      if (reading.error == 0 && least > 0) reading.error = least;
    }
    for (const Reading& reading : readings_) {
      if (reading.error > 1e-50) continue;
      table_.body().refuse(
          reading.line,
          fmt::format(
              "the error in {} is {:g}, but a point's weight needs one above 0. Correct it, leave "
              "the cell empty to skip the point, or fit without errors by columns = [{}, {}].",
              heading, *reading.error,
              roles_.position ? std::to_string(*roles_.position + 1) : R"("row")",
              roles_.values[0] + 1));
    }
  }

  void note_repeats() const {
    const auto repeat = std::ranges::adjacent_find(readings_, {}, &Reading::position);
    if (repeat == readings_.end()) return;
    table_.body().warn(
        "rows_pooled", (repeat + 1)->line,
        fmt::format("this row has the same {} as line {}. All rows are fitted as one curve. If "
                    "they are of different conditions, give each a table of its own.",
                    recipe_.experiment.is_scan() ? "position" : "time", repeat->line));
  }

  void describe_values() {
    if (is_in_percent(roles_.values[0]))
      found_.steps.emplace_back("Percentages are divided by 100.");
    if (roles_.values.size() > 1) {
      found_.steps.push_back(
          fmt::format("Values are the means of {} columns, from {} to {}. Errors are the standard "
                      "errors of those means, with the variance pooled over neighbouring rows.",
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
    const auto is_early = [&](const Reading& reading) { return reading.row < recipe_.prebleach; };
    found_.before = recipe_.prebleach ? std::ranges::count_if(readings_, is_early)
                                      : frames_before_bleach(readings_);
    if (found_.before == readings_.size())
      throw InputError(fmt::format(
          "{}: `prebleach` leaves no frame after the bleach. Make it smaller.", recipe_.origin));
    if (found_.before == 0 && roles_.whole_cell) {
      throw InputError(fmt::format(
          "{}: `whole_cell` needs frames from before the bleach, and the curve shows no sudden "
          "fall. Say how many there are, as in prebleach = 5, or check `columns`.",
          recipe_.origin));
    }
    if (found_.before == 0) return note_lack_of_bleach();
    found_.gap = {readings_[found_.before - 1].position, readings_[found_.before].position};
    normalise(readings_, found_.before, table_.body());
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

double mean_of(const Reading& reading) {
  double sum = 0;
  for (const double value : reading.values) sum += std::isnan(value) ? 0 : value;
  return sum / count_of(reading);
}

Measurement read_measurement(const DataTable& table, const Recipe& recipe,
                             QuantityReader& quantities) {
  return MeasurementReader(table, recipe).read(quantities);
}

}  // namespace filapol

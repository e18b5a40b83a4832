#include "io/input/readings.h"

#include <algorithm>

#include <fmt/format.h>

#include "io/input/data_headings.h"

namespace filapol {
namespace {

std::vector<double> intensities(const DataTable& table, const Roles& roles, std::size_t column) {
  return table.numbers(column, kind::number, is_in_percent(table, roles.values[0]) ? "%" : "");
}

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

/// Whether a column of values that are all well above 0 ends in several zeros.
bool breaks_off(const std::vector<double>& column) {
  const std::size_t zeros = zeros_from(column, column.size() - 1, -1);
  double least = INFINITY;
  double most = 0;
  for (const double value : std::span(column).first(column.size() - zeros)) {
    least = std::fmin(least, value);
    most = std::fmax(most, value);
  }
  return zeros > 1 && zeros < column.size() && least > most / 20;
}

/// For each row, whether any cell has a value other than 0 there, those that `columns` leaves out
/// included.
std::vector<bool> rows_in_use(const DataTable& table, const Roles& roles) {
  std::vector<std::size_t> cells = roles.values;
  std::ranges::copy_if(roles.unread, std::back_inserter(cells), [&](std::size_t column) {
    return table.holds_numbers(column) &&
           are_alike(table.heading(roles.values[0]), table.heading(column), 0);
  });
  std::vector<bool> in_use;
  for (const Record& row : table.rows()) {
    in_use.push_back(std::ranges::any_of(cells, [&](std::size_t column) {
      const std::string& cell = row.cells[column];
      return cell.find_first_of("123456789") < cell.find_first_of("eE");
    }));
  }
  return in_use;
}

/// A column for each cell, with NaN for its padding.
std::vector<std::vector<double>> read_cells(const DataTable& table, const Recipe& recipe,
                                            const Roles& roles) {
  std::vector<bool> in_use = rows_in_use(table, roles);
  std::vector<std::vector<double>> cells;
  std::vector<std::pair<std::size_t, std::size_t>> padding;  // columns and rows
  for (const std::size_t column : roles.values) {
    std::vector<double>& cell = cells.emplace_back(intensities(table, roles, column));
    // A lone curve has no other to show that it has ended. Only a filament's may end in the dark.
    if (roles.values.size() == 1 && recipe.experiment.kind != Measured::filament &&
        breaks_off(cell))
      in_use.assign(in_use.size(), true);
    for (const std::size_t row : padding_in(cell, in_use)) {
      cell[row] = NAN;
      padding.emplace_back(column, row);
    }
  }
  if (padding.empty()) return cells;
  table.body().warn(
      "zeros_skipped", table.rows()[padding[0].second].line,
      fmt::format("zeros at an end of {} were taken for padding, and skipped: {} in all columns. "
                  "If they are padding, leave those cells empty. If they are measured, write 1e-9.",
                  table.describe(padding[0].first), padding.size()));
  return cells;
}

}  // namespace

std::vector<Reading> collect_readings(const DataTable& table, const Recipe& recipe,
                                      const Roles& roles, std::span<const double> positions,
                                      Measurement& measurement) {
  std::vector<Reading> readings;
  for (std::size_t row = 0; row < positions.size(); ++row) {
    const auto frame =
        roles.position ? row : std::size_t(std::round(positions[row] / *recipe.step));
    readings.push_back({table.rows()[row].line, row, frame, positions[row]});
  }
  for (const std::vector<double>& cell : read_cells(table, recipe, roles)) {
    for (std::size_t row = 0; const double value : cell) readings[row++].values.push_back(value);
  }
  for (const auto& [column, member] : {std::pair{roles.error, &Reading::error},
                                       {roles.background, &Reading::background},
                                       {roles.whole_cell, &Reading::whole_cell}}) {
    if (!column) continue;
    for (std::size_t row = 0; const double value : intensities(table, roles, *column))
      readings[row++].*member = value;
  }
  const std::size_t rows = std::erase_if(readings, [&](const Reading& r) {
    const std::array needed{r.position, r.error.value_or(1), r.background.value_or(0),
                            r.whole_cell.value_or(0)};
    const auto lacking = std::ranges::count_if(needed, [](double v) { return std::isnan(v); });
    measurement.skipped += lacking + r.values.size() - std::size_t(count_of(r));
    return lacking > 0 || count_of(r) == 0;
  });
  if (measurement.skipped > 0) {
    measurement.steps.push_back(fmt::format(
        "Empty or NaN, and skipped: {} of the cells, which leaves out {} of the {} rows.",
        measurement.skipped, rows, positions.size()));
  }
  if (readings.empty())
    table.body().refuse(table.header_line(), "no row has all of its numbers. Check `columns`.");
  return readings;
}

}  // namespace filapol

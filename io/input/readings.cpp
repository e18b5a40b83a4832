// From the rows of a table to the readings of one curve, in order of position.
#include "io/input/headings.h"
#include "io/input/measurement.h"
#include "text/strings.h"

namespace filapol {
namespace {

constexpr std::string_view pooled_advice =
    "All rows are fitted as one curve. If they are of different conditions, give each a table of "
    "its own.";

std::vector<double> intensities(const CurveDraft& curve, std::size_t column) {
  return curve.table.numbers(column, kind::number,
                             curve.table.is_in_percent(curve.roles.values[0]) ? "%" : "");
}

/// The length of the run of zeros that starts at this row, and goes up or down the column.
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

/// For each row, whether any cell has a value other than 0 there. Cells that `columns` leaves out
/// count too.
std::vector<bool> rows_in_use(const CurveDraft& curve) {
  const DataTable& table = curve.table;
  std::vector<std::size_t> cells = curve.roles.values;
  std::ranges::copy_if(curve.roles.unread, std::back_inserter(cells), [&](std::size_t column) {
    return table.holds_numbers(column) &&
           are_alike(table.heading(curve.roles.values[0]), table.heading(column), 0);
  });
  std::vector<bool> in_use(table.rows());
  for (std::size_t row = 0; row < table.rows(); ++row) {
    in_use[row] = std::ranges::any_of(cells, [&](std::size_t column) {
      if (const auto number = table.given_number(row, column, kind::number, {}))
        return std::abs(*number) > 0;
      const std::string cell = table.text(row, column);
      return cell.find_first_of("123456789") < cell.find_first_of("eE");
    });
  }
  return in_use;
}

/// Gives each reading the value of each cell, with NaN for a cell's padding.
void read_cells(CurveDraft& curve) {
  const std::vector<std::size_t>& columns = curve.roles.values;
  std::vector<bool> in_use = rows_in_use(curve);
  std::vector<std::pair<std::size_t, std::size_t>> padding;  // columns and rows
  for (const std::size_t column : columns) {
    std::vector<double> cell = intensities(curve, column);
    // A lone curve has no other to show that it has ended. Only a filament's may end in the dark.
    if (columns.size() == 1 && curve.keys.experiment.kind != Measured::filament && breaks_off(cell))
      in_use.assign(in_use.size(), true);
    for (const std::size_t row : padding_in(cell, in_use)) {
      cell[row] = NAN;
      padding.emplace_back(column, row);
    }
    for (Reading& reading : curve.readings) reading.values.push_back(cell[reading.row]);
  }
  if (padding.empty()) return;
  curve.table.warn(
      "zeros_skipped", curve.table.line(padding[0].second),
      "zeros at an end of {} were taken for padding, and skipped: {} in all columns. If they are "
      "padding, leave those cells empty. If they are measured, write 1e-9.",
      curve.table.describe(padding[0].first), padding.size());
}

/// Two labels whose rows cover the same stretch of positions, if there are any. Where few rows have
/// a label, each holds for the empty cells below it, as in a spreadsheet.
std::optional<std::pair<std::string, std::string>> overlapping_labels(
    const DataTable& table, std::size_t column, std::span<const double> positions) {
  std::vector<std::string> labels(table.rows());
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (std::string text = table.text(row, column); !is_missing_value(text))
      labels[row] = std::move(text);
  }
  const bool is_sparse = 4 * (labels.size() - std::ranges::count(labels, "")) < labels.size();
  using Group =
      std::pair<std::size_t, std::string>;  // the row at which it starts if sparse, and its label
  std::map<Group, Bounds> extents;
  for (std::size_t row = 0, start = 0; row < labels.size(); ++row) {
    if (is_sparse && !labels[row].empty()) start = row;
    const Group group{start, labels[is_sparse ? start : row]};
    Bounds& extent = extents.try_emplace(group, Bounds{INFINITY, -INFINITY}).first->second;
    extent = {std::fmin(extent.low, positions[row]), std::fmax(extent.high, positions[row])};
  }
  std::vector<std::pair<Group, Bounds>> groups(extents.begin(), extents.end());
  std::ranges::sort(groups, {}, [](const auto& group) { return group.second.low; });
  const auto overlap = std::ranges::adjacent_find(
      groups, [](const auto& a, const auto& b) { return b.second.low < a.second.high; });
  if (overlap == groups.end()) return std::nullopt;
  return std::pair{overlap[0].first.second, overlap[1].first.second};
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

void collect_readings(CurveDraft& curve, std::span<const double> positions) {
  const ColumnRoles& roles = curve.roles;
  std::vector<Reading>& readings = curve.readings;
  for (std::size_t row = 0; row < positions.size(); ++row) {
    const auto frame =
        roles.position ? row : std::size_t(std::round(positions[row] / *curve.keys.step));
    readings.push_back({curve.table.line(row), row, frame, positions[row]});
  }
  read_cells(curve);
  for (const auto& [column, member] : {std::pair{roles.error, &Reading::error},
                                       {roles.background, &Reading::background},
                                       {roles.whole_cell, &Reading::whole_cell}}) {
    if (!column) continue;
    for (std::size_t row = 0; const double value : intensities(curve, *column))
      readings[row++].*member = value;
  }
  std::size_t& skipped = curve.measurement.skipped;
  const std::size_t rows = std::erase_if(readings, [&](const Reading& r) {
    const std::array needed{r.position, r.error.value_or(1), r.background.value_or(0),
                            r.whole_cell.value_or(0)};
    const auto lacking = std::ranges::count_if(needed, [](double v) { return std::isnan(v); });
    skipped += lacking + r.values.size() - std::size_t(count_of(r));
    return lacking > 0 || count_of(r) == 0;
  });
  if (skipped > 0)
    curve.tell("Empty or NaN, and skipped: {} of the cells, which leaves out {} of the {} rows.",
               skipped, rows, positions.size());
  if (readings.empty())
    curve.table.refuse(curve.table.header_line(),
                       "no row has all of its numbers. Check `columns`.");
}

void require_one_curve(const CurveDraft& curve, std::span<const double> positions) {
  const DataTable& table = curve.table;
  for (const std::size_t column : curve.roles.unread) {
    const auto labels =
        table.holds_numbers(column) ? std::nullopt : overlapping_labels(table, column, positions);
    if (!labels) continue;
    const std::string doubt = fmt::format(
        R"({} divides the rows into several curves, such as "{}" and "{}")", table.describe(column),
        excerpt(labels->first, 30), excerpt(labels->second, 30));
    if (!curve.keys.columns.empty())
      return table.warn("rows_pooled", table.header_line(), "{}. {}", doubt, pooled_advice);
    ask_for_columns(curve,
                    doubt +
                        ". If they are different conditions, give each a table and a [[data]] of "
                        "its own. To fit all rows as one curve, leave that column out");
  }
}

std::vector<std::size_t> turning_points(std::span<const Reading> readings) {
  std::array<std::vector<std::size_t>, 2> falls_and_rises;
  for (std::size_t n = 1; n < readings.size(); ++n)
    falls_and_rises.at(readings[n].position > readings[n - 1].position ? 1 : 0).push_back(n);
  const auto& rarer =
      std::ranges::min(falls_and_rises[0], falls_and_rises[1], {}, &std::vector<std::size_t>::size);
  return 5 * rarer.size() < readings.size() ? rarer : std::vector<std::size_t>{};
}

void sort_by_position(CurveDraft& curve) {
  const DataTable& table = curve.table;
  std::vector<Reading>& readings = curve.readings;
  // A short array that has been shuffled may look like two curves by chance.
  const bool order_tells = table.origin().is_file || readings.size() >= 20;
  const std::vector<std::size_t> turns = turning_points(readings);
  const bool starts_over = order_tells && !turns.empty() && covers_again(readings, turns[0]);
  const int start = starts_over ? readings[turns[0]].line : 0;
  std::ranges::stable_sort(readings, {}, &Reading::position);
  const auto repeat = std::ranges::adjacent_find(readings, {}, &Reading::position);
  if (repeat != readings.end())
    table.warn("rows_pooled", repeat[1].line, "this row has the same {} as {}. {}",
               curve.keys.experiment.is_along_line() ? "position" : "time",
               table.origin().rows({repeat->line}), pooled_advice);
  else if (starts_over)
    table.warn("rows_pooled", start,
               "the rows start over here, and cover the same stretch again. {}", pooled_advice);
}

}  // namespace filapol

#include "io/input/measurement.h"

#include <fmt/ranges.h>

#include "model/spacing.h"
#include "text/digits.h"
#include "text/strings.h"

namespace filapol {
namespace {

void describe_values(CurveDraft& curve) {
  const DataTable& table = curve.table;
  const ColumnRoles& roles = curve.roles;
  if (table.is_in_percent(roles.values[0])) curve.tell("Percentages are divided by 100.");
  if (roles.values.size() > 1)
    return curve.tell(
        "Values are the means of {} columns, from {} to {}. Errors are the standard errors of "
        "those means.",
        roles.values.size(), table.describe(roles.values.front()),
        table.describe(roles.values.back()));
  std::string errors =
      roles.error ? ", and their standard errors " + table.describe(*roles.error) : "";
  if (roles.error && curve.keys.replicates) errors += fmt::format(" / √{}", *curve.keys.replicates);
  curve.tell("Values are {}{}.", table.describe(roles.values[0]), errors);
}

/// A list in words of the first few items, and of how many more there are.
std::string some_of(std::vector<std::string> items) {
  constexpr std::size_t most = 6;
  if (const std::size_t count = items.size(); count > most) {
    items.resize(most);
    items.back() = fmt::format("{} more", count - most + 1);
  }
  return in_words(items);
}

void describe_unread(CurveDraft& curve) {
  std::vector<std::string> columns, lines, parts;
  for (const std::size_t n : curve.roles.unread) columns.push_back(curve.table.describe(n));
  for (const auto& [line, text] : curve.table.remarks()) lines.push_back(std::to_string(line));
  if (!columns.empty()) parts.push_back(some_of(columns));
  if (!lines.empty())
    parts.push_back(curve.table.origin().is_file
                        ? fmt::format("the title or comment in line{} {}",
                                      lines.size() > 1 ? "s" : "", some_of(lines))
                        : "the title");
  if (!parts.empty()) curve.tell("Not read: {}.", fmt::join(parts, "; "));
}

void subtract_background(CurveDraft& curve) {
  for (Reading& reading : curve.readings) {
    const double background = reading.background.value_or(curve.keys.background_level.value_or(0));
    for (double& value : reading.values) value -= background;
    if (reading.whole_cell) *reading.whole_cell -= background;
  }
  tell_of_background(curve);
}

/// Frames before a bleach are kept, wherever they lie.
void keep_range(CurveDraft& curve, Bounds range) {
  std::vector<Reading>& readings = curve.readings;
  const auto after = readings.begin() + std::ptrdiff_t(curve.measurement.before);
  const auto end = std::remove_if(after, readings.end(), [&](const Reading& reading) {
    return reading.position < range.low || reading.position > range.high;
  });
  if (end == after) refuse_at(curve.keys.origin, "no point lies within `range`. Widen it.");
  curve.tell("`range` leaves out {} of the points.", readings.end() - end);
  readings.erase(end, readings.end());
}

/// Columns that are all the same give no errors, and are no replicates.
void keep_cells(CurveDraft& curve) {
  const std::vector<std::size_t>& columns = curve.roles.values;
  if (columns.size() < 2 || curve.measurement.error.empty()) return;
  for (std::size_t n = 0; n < columns.size(); ++n) {
    const std::string& heading = curve.table.heading(columns[n]);
    Replicate cell{heading.empty() ? curve.table.describe(columns[n]) : printable(heading)};
    for (const Reading& reading : curve.readings) cell.value.push_back(reading.values[n]);
    if (!std::ranges::all_of(cell.value, [](double value) { return std::isnan(value); }))
      curve.measurement.cells.push_back(std::move(cell));
  }
}

}  // namespace

void flip(CurveDraft& curve, std::vector<double>& positions) {
  Bounds ends{INFINITY, -INFINITY};
  for (const double position : positions)
    ends = {std::fmin(ends.low, position), std::fmax(ends.high, position)};
  for (double& position : positions) position = tidied(ends.low + ends.high - position);
  curve.tell("The scan is flipped, so that {} µm and {} µm change places.", format_number(ends.low),
             format_number(ends.high));
}

void tell_of_background(CurveDraft& curve) {
  if (curve.roles.background)
    curve.tell("The background {} is subtracted.", curve.table.describe(*curve.roles.background));
  if (const auto level = curve.keys.background_level)
    curve.tell("A background of {} is subtracted.", *level);
}

CurveDraft read_curve(const DataTable& table, const DataKeys& keys) {
  CurveDraft curve{table, keys};
  Measurement& measurement = curve.measurement;
  assign_roles(curve);
  std::vector<double> positions = read_positions(curve);
  if (keys.flip) flip(curve, positions);
  describe_values(curve);
  collect_readings(curve, positions);
  if (!keys.experiment.is_along_line()) join_clocks(curve);
  for (const Reading& reading : curve.readings) positions[reading.row] = reading.position;
  require_one_curve(curve, positions);
  describe_unread(curve);
  sort_by_position(curve);
  std::vector<Reading> raw = curve.readings;
  subtract_background(curve);
  if (!keys.experiment.is_along_line()) normalise_bleach(curve);
  if (measurement.before > 0) measurement.raw = std::move(raw);
  if (keys.range) keep_range(curve, *keys.range);
  add_errors(curve);
  for (const Reading& reading : curve.readings) {
    measurement.lines.push_back(reading.line);
    measurement.position.push_back(reading.position);
    measurement.value.push_back(mean_of(reading));
  }
  keep_cells(curve);
  return curve;
}

}  // namespace filapol

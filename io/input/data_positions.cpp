// The positions or times of a table of measurements, and their unit.
#include "io/input/headings.h"
#include "io/input/measurement.h"
#include "model/spacing.h"
#include "text/digits.h"
#include "text/strings.h"

namespace filapol {
namespace {

/// Whether the values are 0, 1, 2 … or 1, 2, 3 …
bool counts_from_start(const std::vector<double>& values) {
  return (values[0] == 0 || values[0] == 1) &&
         std::ranges::all_of(differences(values), [](double step) { return step == 1; });
}

/// Refuses positions whose unit is unknown, is of the wrong kind, or disagrees with `pixel` or
/// `interval`.
void require_usable_unit(CurveDraft& curve, const AxisHeading& heading) {
  using enum AxisHeading::Unit;
  const DataTable& table = curve.table;
  const DataKeys& keys = curve.keys;
  const std::size_t column = *curve.roles.position;
  const Kind& kind = keys.experiment.axis();
  const int line = table.header_line();
  const std::string name = table.describe(column);
  const char* const counts = keys.experiment.is_along_line() ? "pixels" : "frames";
  const std::string add_step =
      fmt::format("add their size at {}, such as {}", keys.origin, keys.example_step());
  if (heading.says == other_kind)
    table.refuse(line, "{} is not {}. Check `kind` and `columns` at {}.", name, kind.name,
                 keys.origin);
  if (keys.step && heading.says == physical)
    table.refuse(line, "{} has its unit already. Remove `{}` at {}, or correct the heading.", name,
                 keys.step_key(), keys.origin);
  if (keys.step || heading.says == physical) return;
  if (heading.says == counted) table.refuse(line, "{} counts {}. So {}.", name, counts, add_step);
  if (heading.says == unknown)
    table.refuse(line,
                 "{} has the unit '{}', which is not known as {}. Write one such as ({}), or {}.",
                 name, excerpt(heading.unit), kind.name, kind.unit, add_step);
  const bool says_time =
      !keys.experiment.is_along_line() && is_listed(table.heading(column), "t time Time TIME");
  if (says_time || QuantityReader::has_unit(table.text(0, column)) ||
      !counts_from_start(table.numbers(column, kind)))
    return;
  // A program's bare numbers are in µm and s, unless their name says that they count the rows.
  if (table.origin().is_file || (table.has_header() && names_a_counter(table.heading(column))))
    table.refuse(
        line,
        R"({0} counts up by one and has no unit. If these are {1}, {2}. If they are {3}, add {4} = "1 {3}".)",
        name, counts, add_step, kind.unit, keys.step_key());
  curve.implied_keys[keys.step_key()] = fmt::format(R"("1 {}")", kind.unit);
}

/// The column, if any, that has the unit of the positions. It follows them, or is headed "Unit".
std::optional<std::size_t> column_of_units(const CurveDraft& curve) {
  for (const std::size_t n : curve.roles.unread) {
    if ((n == *curve.roles.position + 1 || names_units(curve.table.heading(n))) &&
        curve.table.holds_units(n, curve.keys.experiment.axis()))
      return n;
  }
  return std::nullopt;
}

/// Positions without a unit are in µm or s. But if a text that is not read names another unit, the
/// run stops. If such a text has unknown words that might name one, a warning quotes it.
void require_no_lost_unit(const CurveDraft& curve, const AxisHeading& heading) {
  const DataTable& table = curve.table;
  const std::size_t position = *curve.roles.position;
  const Kind& kind = curve.keys.experiment.axis();
  const auto refuse = [&](int line, std::string_view what, std::string_view unit) {
    table.refuse(line,
                 "{0} names the unit '{1}', and {2} has none. Put the unit of {2} into its "
                 "heading, just above the numbers, as in ({3}).",
                 what, excerpt(unit), table.describe(position), kind.unit);
  };
  const auto require_none_in = [&](std::string_view text, int line, std::string_view what) {
    if (const std::string unit = other_unit_in(text, kind, table.quantities()); !unit.empty())
      refuse(line, what, unit);
  };
  for (const auto& [line, text] : table.remarks())
    require_none_in(text, line, table.origin().is_file ? "this line" : "a title");
  // Another heading may end in a remark, as "I (time in min)" does. Over an empty column, all of it
  // is one.
  for (std::size_t n = 0; n < table.columns(); ++n) {
    const std::string& other = table.heading(n);
    const std::size_t remark = table.is_empty(n) ? 0 : std::min(other.find(" in "), other.size());
    require_none_in(other.substr(remark), table.header_line(), table.describe(n));
  }
  std::string doubt = heading.is_plain ? "" : "its heading";
  for (const std::size_t n : curve.roles.unread) {
    if (table.holds_numbers(n)) continue;
    const std::size_t row = table.first_filled_row(n);
    const std::string text = table.text(row, n);
    if ((n == position + 1 && names_units(table.heading(n))) || table.holds_units(n, kind))
      refuse(table.line(row), table.describe(n), text);
    if (table.words(n).size() > 1 || text == kind.unit) continue;
    require_none_in(text, table.line(row), table.describe(n));
    if (n > position || names_units(table.heading(n)))
      doubt = fmt::format(R"("{}" in {})", excerpt(text, 30), table.describe(n));
  }
  if (doubt.empty()) return;
  table.warn("unit_assumed", table.header_line(),
             "{} is taken to be in {}, since {} names no unit that is known. To say which it is, "
             "add the unit to its heading, as in ({}).",
             table.describe(position), unit_symbols(kind.unit), doubt, kind.unit);
}

}  // namespace

std::vector<double> differences(std::vector<double> values) {
  std::erase_if(values, [](double value) { return std::isnan(value); });
  for (std::size_t n = 0; n + 1 < values.size(); ++n) values[n] = values[n + 1] - values[n];
  if (!values.empty()) values.pop_back();
  return values;
}

std::vector<double> read_positions(CurveDraft& curve) {
  const DataTable& table = curve.table;
  const DataKeys& keys = curve.keys;
  const Kind& kind = keys.experiment.axis();
  const char* const what = keys.experiment.is_along_line() ? "Positions" : "Times";
  const std::optional<std::size_t> column = curve.roles.position;
  if (!column && !keys.step)
    table.refuse(table.header_line(),
                 "no column holds the {}. To count the rows, add their spacing at {}, such as {}.",
                 lower_case(what), keys.origin, keys.example_step());
  const std::string source = column ? table.describe(*column) : "the rows, counted from 0";
  AxisHeading heading;
  std::optional<std::size_t> units;
  if (column) {
    heading = read_axis_heading(table.heading(*column), kind, table.quantities());
    units = column_of_units(curve);
    if (units && heading.says == AxisHeading::Unit::none)
      heading.says = AxisHeading::Unit::physical;
    require_usable_unit(curve, heading);
  }
  if (keys.step) {
    curve.tell("{} are {}, times {} {}.", what, source, format_number(*keys.step),
               unit_symbols(kind.unit));
    std::vector<double> positions = column ? table.numbers(*column) : table.count_rows();
    for (double& position : positions) position = tidied(position * *keys.step);
    return positions;
  }
  if (units) {
    std::erase(curve.roles.unread, *units);
    curve.tell("{} are {}, with their unit in {}.", what, source, table.describe(*units));
    std::vector<double> positions = table.numbers(*column, kind, {}, units);
    if (!heading.unit.empty() &&
        differences(positions) != differences(table.numbers(*column, kind, heading.unit)))
      table.refuse(table.header_line(), "{} and {} give different units. Remove one.", source,
                   table.describe(*units));
    return positions;
  }
  const bool is_bare = heading.unit.empty() && !QuantityReader::has_unit(table.text(0, *column));
  if (is_bare) require_no_lost_unit(curve, heading);
  curve.tell("{} are {}, {}.", what, source,
             is_bare                ? "taken as " + unit_symbols(kind.unit)
             : heading.unit.empty() ? "with the unit in each cell"
                                    : "in " + unit_symbols(heading.unit));
  return table.numbers(*column, kind, heading.unit);
}

}  // namespace filapol

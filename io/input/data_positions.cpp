#include "io/input/data_positions.h"

#include <algorithm>

#include <fmt/format.h>

#include "io/base/digits.h"
#include "io/base/text.h"
#include "io/input/headings.h"
#include "model/spacing.h"

namespace filapol {
namespace {

/// Empty lines count too, unless they stand between all rows.
std::vector<double> count_rows(const DataTable& table) {
  std::vector<double> lines;
  for (const Record& row : table.rows()) lines.push_back(row.line - table.rows().front().line);
  const double stride = lines.size() > 1 ? std::ranges::min(differences(lines)) : 1;
  for (double& line : lines) line /= stride;
  return lines;
}

/// 0, 1, 2 … or 1, 2, 3 …
bool counts_from_start(const std::vector<double>& values) {
  return (values[0] == 0 || values[0] == 1) &&
         std::ranges::all_of(differences(values), [](double step) { return step == 1; });
}

/// What is wrong with the unit of the positions, or nothing.
std::string doubt_about_unit(const DataTable& table, const Recipe& recipe, std::size_t column,
                             const AxisHeading& heading) {
  using enum AxisHeading::Unit;
  const Kind& kind = recipe.experiment.axis();
  const std::string add_step =
      fmt::format("add their size at {}, such as {}", recipe.origin, recipe.example_step());
  if (heading.says == other_kind)
    return fmt::format("is not {}. Check `kind` and `columns` at {}.", kind.name, recipe.origin);
  if (recipe.step) {
    if (heading.says != physical) return {};
    return fmt::format("has its unit already. Remove `{}` at {}, or correct the heading.",
                       recipe.step_key(), recipe.origin);
  }
  if (heading.says == counted)
    return fmt::format("counts {}. So {}.", recipe.experiment.is_scan() ? "pixels" : "frames",
                       add_step);
  if (heading.says == unknown) {
    return fmt::format(
        "has the unit '{}', which is not known as {}. Write one such as ({}), or {}.",
        excerpt(heading.unit), kind.name, kind.unit, add_step);
  }
  const bool says_time =
      !recipe.experiment.is_scan() && is_listed(table.heading(column), "t time Time TIME");
  if (heading.says == physical || says_time ||
      QuantityReader::has_unit(table.rows()[0].cells[column]) ||
      !counts_from_start(table.numbers(column, kind)))
    return {};
  return fmt::format(
      "counts up by one and has no unit. If these are {0}, {1}. If they are {2}, add {3} = \"1 "
      "{2}\".",
      recipe.experiment.is_scan() ? "pixels" : "frames", add_step, kind.unit, recipe.step_key());
}

/// What stands above the rows may have been meant as a heading.
void require_no_lost_unit(const DataTable& table, const Recipe& recipe,
                          QuantityReader& quantities) {
  const Kind& kind = recipe.experiment.axis();
  for (int line = 0; const std::string_view text : table.preamble()) {
    const std::string unit = other_unit_in(text, kind, quantities);
    if (++line == table.header_line() || unit.empty()) continue;
    table.body().refuse(
        line,
        fmt::format(
            "this line names the unit '{0}', but is not the header, which has none. Put the unit "
            "in a header just above the numbers, or at {1} add {2} = \"1 {0}\" or \"1 {3}\".",
            unit, recipe.origin, recipe.step_key(), kind.unit));
  }
}

}  // namespace

std::vector<double> differences(std::vector<double> values) {
  std::erase_if(values, [](double value) { return std::isnan(value); });
  for (std::size_t n = 0; n + 1 < values.size(); ++n) values[n] = values[n + 1] - values[n];
  if (!values.empty()) values.pop_back();
  return values;
}

std::vector<double> read_positions(const DataTable& table, const Recipe& recipe,
                                   std::optional<std::size_t> column, QuantityReader& quantities,
                                   std::vector<std::string>& steps) {
  const Kind& kind = recipe.experiment.axis();
  const char* const what = recipe.experiment.is_scan() ? "Positions" : "Times";
  if (!column && !recipe.step) {
    table.body().refuse(
        table.header_line(),
        fmt::format(
            "no column holds the {}. To count the rows, add their spacing at {}, such as {}.",
            lower_case(what), recipe.origin, recipe.example_step()));
  }
  AxisHeading heading;
  if (column) {
    heading = read_axis_heading(table.heading(*column), kind, quantities);
    if (const std::string doubt = doubt_about_unit(table, recipe, *column, heading); !doubt.empty())
      table.body().refuse(table.header_line(),
                          fmt::format("{} {}", table.describe(*column), doubt));
  }
  const std::string source = column ? table.describe(*column) : "the rows, counted from 0";
  if (!recipe.step) {
    if (heading.unit.empty()) require_no_lost_unit(table, recipe, quantities);
    steps.push_back(fmt::format("{} are {}, {} {}.", what, source,
                                heading.unit.empty() ? "taken as" : "in",
                                unit_symbols(heading.unit.empty() ? kind.unit : heading.unit)));
    return table.numbers(*column, kind, heading.unit);
  }
  steps.push_back(fmt::format("{} are {}, times {} {}.", what, source, format_number(*recipe.step),
                              unit_symbols(kind.unit)));
  std::vector<double> positions = column ? table.numbers(*column) : count_rows(table);
  for (double& position : positions) position = tidied(position * *recipe.step);
  return positions;
}

}  // namespace filapol

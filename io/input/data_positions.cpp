#include "io/input/data_positions.h"

#include <algorithm>

#include <fmt/format.h>

#include "io/base/digits.h"
#include "io/base/text.h"
#include "io/input/data_headings.h"
#include "model/spacing.h"

namespace filapol {
namespace {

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

/// The column, if any, that has the unit of the positions. It must be where one would look for it.
std::optional<std::size_t> column_of_units(const DataTable& table, const Recipe& recipe,
                                           const Roles& roles) {
  for (const std::size_t n : roles.unread) {
    if ((n == *roles.position + 1 || names_units(table.heading(n))) &&
        table.holds_units(n, recipe.experiment.axis()))
      return n;
  }
  return std::nullopt;
}

/// Positions without a unit are in µm or s, unless some text that is not read says otherwise. If it
/// names another unit, that stops the run. If it might, in words that are not known, it is quoted.
void require_no_lost_unit(const DataTable& table, const Recipe& recipe, const Roles& roles,
                          const AxisHeading& heading, QuantityReader& quantities) {
  const Kind& kind = recipe.experiment.axis();
  const std::string positions = table.describe(*roles.position);
  const auto refuse = [&](int line, std::string_view what, std::string_view unit) {
    table.body().refuse(line,
                        fmt::format("{0} names the unit '{1}', and {2} has none. Put the unit of "
                                    "{2} into its heading, just above the numbers, as in ({3}).",
                                    what, excerpt(unit), positions, kind.unit));
  };
  for (const auto& [line, text] : table.unread_lines()) {
    if (const std::string unit = other_unit_in(text, kind, quantities); !unit.empty())
      refuse(line, "this line", unit);
  }
  std::string doubt = heading.is_plain ? "" : "its heading";
  for (std::size_t n = 0; n < table.columns(); ++n) {  // as in "I (time in min)", or over no cells
    const std::string& other = table.heading(n);
    const std::size_t remark = table.is_empty(n) ? 0 : std::min(other.find(" in "), other.size());
    if (const std::string unit = other_unit_in(other.substr(remark), kind, quantities);
        !unit.empty())
      refuse(table.header_line(), table.describe(n), unit);
  }
  for (const std::size_t n : roles.unread) {
    if (table.holds_numbers(n)) continue;
    const int line = table.first_row_of(n).line;
    const std::string& text = table.first_row_of(n).cells[n];
    const bool is_beside = n == *roles.position + 1;
    if ((is_beside && names_units(table.heading(n))) || table.holds_units(n, kind))
      refuse(line, table.describe(n), text);
    if (table.texts(n).size() > 1 || text == kind.unit) continue;
    if (const std::string unit = other_unit_in(text, kind, quantities); !unit.empty())
      refuse(line, table.describe(n), unit);
    if (n > *roles.position || names_units(table.heading(n)))
      doubt = fmt::format(R"("{}" in {})", excerpt(text, 30), table.describe(n));
  }
  if (doubt.empty()) return;
  table.body().warn("unit_assumed", table.header_line(),
                    fmt::format("{} is taken to be in {}, since {} names no unit that is known. To "
                                "say which it is, add the unit to its heading, as in ({}).",
                                positions, unit_symbols(kind.unit), doubt, kind.unit));
}

}  // namespace

std::vector<double> differences(std::vector<double> values) {
  std::erase_if(values, [](double value) { return std::isnan(value); });
  for (std::size_t n = 0; n + 1 < values.size(); ++n) values[n] = values[n + 1] - values[n];
  if (!values.empty()) values.pop_back();
  return values;
}

std::vector<double> read_positions(const DataTable& table, const Recipe& recipe, Roles& roles,
                                   QuantityReader& quantities, std::vector<std::string>& steps) {
  const Kind& kind = recipe.experiment.axis();
  const char* const what = recipe.experiment.is_scan() ? "Positions" : "Times";
  const std::optional<std::size_t> column = roles.position;
  if (!column && !recipe.step) {
    table.body().refuse(
        table.header_line(),
        fmt::format(
            "no column holds the {}. To count the rows, add their spacing at {}, such as {}.",
            lower_case(what), recipe.origin, recipe.example_step()));
  }
  const std::string source = column ? table.describe(*column) : "the rows, counted from 0";
  AxisHeading heading;
  std::optional<std::size_t> units;
  if (column) {
    heading = read_axis_heading(table.heading(*column), kind, quantities);
    units = column_of_units(table, recipe, roles);
    if (units && heading.says == AxisHeading::Unit::none)
      heading.says = AxisHeading::Unit::physical;
    if (const std::string doubt = doubt_about_unit(table, recipe, *column, heading); !doubt.empty())
      table.body().refuse(table.header_line(), fmt::format("{} {}", source, doubt));
  }
  if (recipe.step) {
    steps.push_back(fmt::format("{} are {}, times {} {}.", what, source,
                                format_number(*recipe.step), unit_symbols(kind.unit)));
    std::vector<double> positions = column ? table.numbers(*column) : table.count_rows();
    for (double& position : positions) position = tidied(position * *recipe.step);
    return positions;
  }
  if (units) {
    std::erase(roles.unread, *units);
    steps.push_back(
        fmt::format("{} are {}, with their unit in {}.", what, source, table.describe(*units)));
    std::vector<double> positions = table.numbers(*column, kind, *units);
    if (!heading.unit.empty() &&
        differences(positions) != differences(table.numbers(*column, kind, heading.unit)))
      table.body().refuse(table.header_line(),
                          fmt::format("{} and {} give different units. Remove one.", source,
                                      table.describe(*units)));
    return positions;
  }
  const bool is_bare =
      heading.unit.empty() && !QuantityReader::has_unit(table.rows()[0].cells[*column]);
  if (is_bare) require_no_lost_unit(table, recipe, roles, heading, quantities);
  steps.push_back(fmt::format("{} are {}, {}.", what, source,
                              is_bare                ? "taken as " + unit_symbols(kind.unit)
                              : heading.unit.empty() ? "with the unit in each cell"
                                                     : "in " + unit_symbols(heading.unit)));
  return table.numbers(*column, kind, heading.unit);
}

}  // namespace filapol

#include "io/input/data_columns.h"

#include <algorithm>

#include <fmt/format.h>

#include "io/base/digits.h"
#include "io/base/text.h"
#include "io/input/headings.h"
#include "model/errors.h"
#include "model/spacing.h"

namespace filapol {
namespace {

/// The name in `columns` for positions that are the numbers of the rows.
constexpr std::string_view row_numbers = "row";

std::vector<double> differences(std::vector<double> values) {
  std::erase_if(values, [](double value) { return std::isnan(value); });
  for (std::size_t n = 0; n + 1 < values.size(); ++n) values[n] = values[n + 1] - values[n];
  if (!values.empty()) values.pop_back();
  return values;
}

/// Whether a column could be pixels or frames: rising in whole numbers, or in equal steps.
bool is_a_count(const std::vector<double>& values) {
  const std::vector<double> steps = differences(values);
  const auto is_whole = [](double step) { return step >= 1 && step == std::round(step); };
  const auto is_even = [&](double step) { return std::abs(step - steps[0]) < 0.01 * steps[0]; };
  return std::ranges::all_of(steps, is_whole) || std::ranges::all_of(steps, is_even);
}

std::string example_step(const Recipe& recipe) {
  return recipe.experiment.is_scan() ? R"(pixel = "65 nm")" : R"(interval = "0.5 s")";
}

[[noreturn]] void ask_for_columns(const DataTable& table, const Recipe& recipe,
                                  std::string_view doubt) {
  const bool is_scan = recipe.experiment.is_scan();
  table.body().refuse(table.header_line(),
                      fmt::format(R"({0}. {1}. At {2}, say which to use:
    columns = [1, 2]           the {3} and the value, and then its error if there is one
    replicates = "columns"     the {3}, and then a column for each cell
    columns = ["row", 2]       if no column holds the {3}; then add {4}{5})",
                                  doubt, table.describe_all(), recipe.origin,
                                  is_scan ? "position" : "time", example_step(recipe),
                                  is_scan ? ""
                                          : "\n    whole_cell = 3             beside `columns`, to "
                                            "normalise a raw curve; so too background = 4"));
}

/// Of a table with up to three columns, which nobody has named.
void require_plain_roles(const DataTable& table, const Recipe& recipe,
                         std::span<const std::size_t> columns) {
  const auto letters_of = [&](std::size_t n) {
    std::string letters = lower_case(table.heading(columns[n]));
    std::erase_if(letters, is_digit);
    return letters;
  };
  if (columns.size() > 3)
    ask_for_columns(table, recipe, "more columns hold numbers than a curve has");
  if (!table.has_header() || columns.size() < 3) return;
  if (letters_of(0).empty() && !letters_of(1).empty())
    ask_for_columns(table, recipe, "the first column has no heading, and may only count the rows");
  if (names_an_error(letters_of(2)) && !names_an_error(letters_of(1))) return;
  const auto is_region = [](const std::string& word) {
    return is_listed(
        word,
        "background bg bkg whole reference ref roi cell mean value intensity min max fit area");
  };
  const std::string doubt =
      fmt::format("{} does not sound like an error", table.describe(columns[2]));
  if (letters_of(1) == letters_of(2) || names_an_error(letters_of(1)) ||
      std::ranges::any_of(words_of(letters_of(2)), is_region))
    ask_for_columns(table, recipe, doubt);
  table.body().warn("heading_assumed", table.header_line(),
                    doubt + ", but was taken for one. To say what it is, give `columns`.");
}

/// With nothing in front for row numbers.
std::vector<std::optional<std::size_t>> unnamed_columns(const DataTable& table,
                                                        const Recipe& recipe, const Roles& roles) {
  std::vector<std::size_t> columns = table.columns_of_numbers();
  std::erase_if(columns,
                [&](std::size_t n) { return n == roles.background || n == roles.whole_cell; });
  if (columns.empty()) ask_for_columns(table, recipe, "no column is left for the values");
  if (!recipe.has_cells_in_columns) require_plain_roles(table, recipe, columns);
  std::vector<std::optional<std::size_t>> used(columns.begin(), columns.end());
  if (columns.size() == 1) {
    used.emplace(used.begin());
  } else if (recipe.step && !is_a_count(table.numbers(columns[0]))) {
    if (!recipe.has_cells_in_columns || table.has_header())
      ask_for_columns(table, recipe,
                      fmt::format("{} does not count up", table.describe(columns[0])));
    used.emplace(used.begin());
  } else if (!recipe.step && (!table.has_header() || recipe.has_cells_in_columns)) {
    const std::vector<double> steps =
        differences(table.numbers(columns[0], recipe.experiment.axis()));
    const auto falls = std::ranges::count_if(steps, [](double step) { return step < 0; });
    if (4 * std::min(falls, std::ssize(steps) - falls) > std::ssize(steps))
      ask_for_columns(
          table, recipe,
          fmt::format("{} goes up and down, like a measured value", table.describe(columns[0])));
  }
  return used;
}

std::vector<std::optional<std::size_t>> named_columns(const DataTable& table,
                                                      const Recipe& recipe) {
  std::vector<std::optional<std::size_t>> used;
  if (recipe.columns.size() == 1) used.emplace_back();
  for (const ColumnName& name : recipe.columns) {
    const auto* word = std::get_if<std::string>(&name);
    if (used.empty() && word != nullptr && lower_case(*word) == row_numbers)
      used.emplace_back();
    else
      used.emplace_back(table.find(name, recipe.origin));
  }
  // Four could be the time, and three regions of one cell.
  if (used.size() == 4 && !recipe.has_cells_in_columns && !recipe.experiment.is_scan())
    ask_for_columns(table, recipe, "`columns` names four");
  return used;
}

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
      fmt::format("add their size at {}, such as {}", recipe.origin, example_step(recipe));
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
  const std::vector<std::string> words = words_of(lower_case(table.heading(column)));
  const bool says_time =
      !recipe.experiment.is_scan() && !words.empty() && is_listed(words[0], "t time");
  if (heading.says == physical || says_time ||
      QuantityReader::has_unit(table.rows()[0].cells[column]) ||
      !counts_from_start(table.numbers(column, kind)))
    return {};
  return fmt::format(
      R"(counts up by one and has no unit. If these are {0}, {1}. If they are {2}, add {3} = "1 {2}".)",
      recipe.experiment.is_scan() ? "pixels" : "frames", add_step, kind.unit, recipe.step_key());
}

}  // namespace

Roles assign_roles(const DataTable& table, const Recipe& recipe) {
  Roles roles;
  if (recipe.background) roles.background = table.find(*recipe.background, recipe.origin);
  if (recipe.whole_cell) roles.whole_cell = table.find(*recipe.whole_cell, recipe.origin);
  std::vector used =
      recipe.columns.empty() ? unnamed_columns(table, recipe, roles) : named_columns(table, recipe);
  roles.position = used[0];
  for (const auto& column : std::span(used).subspan(1)) roles.values.push_back(column.value());
  if (roles.values.size() == 2 && !recipe.has_cells_in_columns) {
    roles.error = roles.values.back();
    roles.values.pop_back();
  }
  used.insert(used.end(), {roles.background, roles.whole_cell});
  for (const auto& column : used) {
    if (column && std::ranges::count(used, column) > 1)
      throw InputError(fmt::format("{}: {} is used twice. Give each column one role.",
                                   recipe.origin, table.describe(*column)));
  }
  if (recipe.replicates && !roles.error && *recipe.replicates != double(roles.values.size())) {
    ask_for_columns(
        table, recipe,
        fmt::format("replicates = {} divides a column of standard deviations, and there is none",
                    *recipe.replicates));
  }
  return roles;
}

std::vector<double> read_positions(const DataTable& table, const Recipe& recipe, const Roles& roles,
                                   QuantityReader& quantities, std::vector<std::string>& steps) {
  const Kind& kind = recipe.experiment.axis();
  const char* const what = recipe.experiment.is_scan() ? "Positions" : "Times";
  if (!roles.position && !recipe.step) {
    table.body().refuse(
        table.header_line(),
        fmt::format(
            "no column holds the {}. To count the rows, add their spacing at {}, such as {}.",
            lower_case(what), recipe.origin, example_step(recipe)));
  }
  AxisHeading heading;
  if (roles.position) {
    heading = read_axis_heading(table.heading(*roles.position), kind, quantities);
    if (const std::string doubt = doubt_about_unit(table, recipe, *roles.position, heading);
        !doubt.empty())
      table.body().refuse(table.header_line(),
                          fmt::format("{} {}", table.describe(*roles.position), doubt));
  }
  const std::string source =
      roles.position ? table.describe(*roles.position) : "the rows, counted from 0";
  if (!recipe.step) {
    steps.push_back(fmt::format("{} are {}, {} {}.", what, source,
                                heading.unit.empty() ? "taken as" : "in",
                                unit_symbols(heading.unit.empty() ? kind.unit : heading.unit)));
    return table.numbers(*roles.position, kind, heading.unit);
  }
  steps.push_back(fmt::format("{} are {}, times {} {}.", what, source, format_number(*recipe.step),
                              unit_symbols(kind.unit)));
  std::vector<double> positions =
      roles.position ? table.numbers(*roles.position) : count_rows(table);
  for (double& position : positions) position = tidied(position * *recipe.step);
  return positions;
}

}  // namespace filapol

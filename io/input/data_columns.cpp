#include "io/input/data_columns.h"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/base/text.h"
#include "io/input/data_headings.h"
#include "io/input/data_positions.h"
#include "model/errors.h"

namespace filapol {
namespace {

/// The name in `columns` for positions that are the numbers of the rows.
constexpr std::string_view row_numbers = "row";

/// The position, which is empty if the rows are counted, and then the others.
using UsedColumns = std::vector<std::optional<std::size_t>>;

/// Whether a column could be pixels or frames: rising in whole numbers, or in equal steps.
bool is_a_count(const std::vector<double>& values) {
  const std::vector<double> steps = differences(values);
  const auto is_whole = [](double step) { return step >= 1 && step == std::round(step); };
  const auto is_even = [&](double step) { return std::abs(step - steps[0]) < 0.01 * steps[0]; };
  return std::ranges::all_of(steps, is_whole) || std::ranges::all_of(steps, is_even);
}

/// The sizes of the values, NaN aside, in increasing order.
std::vector<double> sorted_sizes(std::vector<double> values) {
  std::erase_if(values, [](double value) { return std::isnan(value); });
  for (double& value : values) value = std::abs(value);
  std::ranges::sort(values);
  return values.empty() ? std::vector{0.0} : values;
}

double median_size(const std::vector<double>& values) {
  const std::vector<double> sizes = sorted_sizes(values);
  return sizes[sizes.size() / 2];
}

/// Of a third column that nobody has named. Its heading must say that it is the error, or if it
/// has none, its numbers.
void require_error(const DataTable& table, const Recipe& recipe, std::size_t value,
                   std::size_t error) {
  if (names_error_of(table.heading(error), table.heading(value))) return;
  const std::string doubt = fmt::format("{} does not look like an error", table.describe(error));
  if (!table.heading(error).empty() && !are_alike(table.heading(error), "column", 0))
    ask_for_columns(table, recipe, doubt + ", in the unit of the values");
  const std::vector<double> values = table.numbers(value);
  const std::vector<double> errors = table.numbers(error);
  const double largest = sorted_sizes(values).back();
  if (sorted_sizes(errors).back() > 0.6 * largest) ask_for_columns(table, recipe, doubt);
  if (recipe.experiment.is_scan() || recipe.replicates || largest < highest_normalised) return;
  // Beside a raw bleach curve, it is more often a background. For noise σ, the median of the second
  // differences is 1.65 σ.
  if (median_size(errors) > 2 * median_size(differences(differences(values))))
    ask_for_columns(table, recipe, doubt + ", since the values scatter far less");
  table.body().warn("heading_assumed", table.header_line(),
                    fmt::format("{0} was taken for the error. If it is, add columns = [1, 2, {1}] "
                                "at {2}. If it is the background, add background = {1}.",
                                table.describe(error), error + 1, recipe.origin));
}

/// Spreadsheets put a mean, a reference or another strain beside the cells, and Fiji further
/// positions. So all headings must be alike.
void require_cells(const DataTable& table, const Recipe& recipe, const Roles& roles) {
  const std::vector<std::size_t>& cells = roles.values;
  const std::string& group = table.group(cells[0]);
  for (const std::size_t n : cells) {
    if (!group.empty() && !table.group(n).empty() &&
        !are_alike(group, table.group(n), n - cells[0]))
      ask_for_columns(
          table, recipe,
          fmt::format("the line above the header divides the cells into \"{}\" and \"{}\", which "
                      "would be averaged. Give each condition a [[data]] of its own",
                      excerpt(group, 30), excerpt(table.group(n), 30)));
  }
  const auto alike_to = [&](std::size_t first) {
    std::vector<std::size_t> alike;
    for (const std::size_t n : cells) {
      if (n >= first && are_alike(table.heading(first), table.heading(n), n - first))
        alike.push_back(n);
    }
    return alike;
  };
  std::vector<std::size_t> most = alike_to(cells[0]);
  if (most.size() == cells.size()) return;
  for (const std::size_t first : {cells[1], cells[cells.size() / 2]}) {
    if (std::vector<std::size_t> others = alike_to(first); others.size() > most.size())
      most = std::move(others);
  }
  const std::size_t odd =
      *std::ranges::find_if(cells, [&](std::size_t n) { return std::ranges::count(most, n) == 0; });
  std::vector<std::string> example{roles.position ? std::to_string(*roles.position + 1)
                                                  : R"("row")"};
  for (const std::size_t n : most) example.push_back(std::to_string(n + 1));
  table.body().refuse(
      table.header_line(),
      fmt::format("{} would be averaged as one of the cells, but its heading is unlike that of {}. "
                  "{}. At {}, list the position and the cells, as in columns = [{}] with "
                  "replicates = \"columns\". Or give the position, a mean and its SD there, and "
                  "the number of cells as `replicates`.",
                  table.describe(odd), table.describe(most[0]), table.describe_all(), recipe.origin,
                  fmt::join(example, ", ")));
}

void require_steady_direction(const DataTable& table, const Recipe& recipe, std::size_t column) {
  const std::vector<double> steps = differences(table.numbers(column, recipe.experiment.axis()));
  const auto falls = std::ranges::count_if(steps, [](double step) { return step < 0; });
  if (4 * std::min(falls, std::ssize(steps) - falls) <= std::ssize(steps)) return;
  table.body().refuse(table.header_line(),
                      fmt::format("{} goes up and down, like a measured value. If all columns are "
                                  "cells, the [[data]] at {} needs their spacing, such as {}, with "
                                  "replicates = \"columns\". If not, give `columns`.",
                                  table.describe(column), recipe.origin, recipe.example_step()));
}

/// Text that changes from row to row may be numbers that could not be read, such as clock times.
/// Each column after it would then take the role of its neighbour.
void require_no_shift(const DataTable& table, const Recipe& recipe, const UsedColumns& used,
                      bool position_is_certain) {
  const std::size_t first = position_is_certain ? used[0].value_or(*used.back()) : 0;
  for (std::size_t n = first; n < *used.back(); ++n) {
    if (table.holds_numbers(n) || table.holds_units(n, recipe.experiment.axis())) continue;
    const std::set<std::string> texts = table.texts(n);
    if (2 * texts.size() <= table.rows().size() || texts.size() < 2) continue;
    ask_for_columns(table, recipe,
                    fmt::format("{} holds texts such as \"{}\", which are not read. If they are "
                                "dates or clock times, convert them to seconds",
                                table.describe(n), excerpt(table.first_row_of(n).cells[n], 30)));
  }
}

UsedColumns unnamed_columns(const DataTable& table, const Recipe& recipe, const Roles& roles,
                            QuantityReader& quantities) {
  std::vector<std::size_t> columns;
  for (std::size_t n = 0; n < table.columns(); ++n) {
    if (table.holds_numbers(n) && n != roles.background && n != roles.whole_cell)
      columns.push_back(n);
  }
  if (columns.empty()) ask_for_columns(table, recipe, "no column is left for the values");
  const auto names_axis = [&](std::size_t n) {
    return read_axis_heading(table.heading(n), recipe.experiment.axis(), quantities).names_axis;
  };
  const bool position_is_named = names_axis(columns[0]);
  UsedColumns used(columns.begin(), columns.end());
  if (columns.size() == 1) used.emplace(used.begin());
  require_no_shift(table, recipe, used, used[0] ? position_is_named : recipe.step.has_value());
  if (!recipe.has_cells_in_columns && columns.size() > 3)
    ask_for_columns(table, recipe, "more columns hold numbers than a curve has");
  if (columns.size() == 1) return used;
  const std::string& value = table.heading(columns[1]);
  if (columns.size() > 2 && table.heading(columns[0]).empty() && !are_alike(value, "", 0))
    ask_for_columns(table, recipe,
                    "the first column has no heading, and may be an index to leave out");
  if ((names_axis(columns[1]) && !position_is_named &&
       !are_alike(table.heading(columns[0]), value, 0)) ||
      (mentions_an_error(value) && names_error_of(value, "")))
    ask_for_columns(table, recipe,
                    table.describe(columns[1]) + " does not sound like the measured value");
  if (!recipe.has_cells_in_columns && columns.size() == 3)
    require_error(table, recipe, columns[1], columns[2]);
  if (recipe.step && !is_a_count(table.numbers(columns[0]))) {
    if (!recipe.has_cells_in_columns || position_is_named)
      ask_for_columns(table, recipe, table.describe(columns[0]) + " does not count up");
    used.emplace(used.begin());
  } else if (!recipe.step && !position_is_named) {
    require_steady_direction(table, recipe, columns[0]);
  }
  return used;
}

UsedColumns named_columns(const DataTable& table, const Recipe& recipe) {
  UsedColumns used;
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

}  // namespace

void ask_for_columns(const DataTable& table, const Recipe& recipe, std::string_view doubt) {
  std::string choices =
      fmt::format(R"(
    columns = [A, B]         A is the {0}, B the value, and a third its error
    columns = ["row", B]     if no column holds the {0}; then add {1}
    replicates = "columns"   if each column after the {0} is one cell
    background = C           to subtract one)",
                  recipe.experiment.is_scan() ? "position" : "time", recipe.example_step());
  if (!recipe.experiment.is_scan())
    choices += "\n    whole_cell = D           to normalise a raw curve";
  table.body().refuse(table.header_line(),
                      fmt::format("{}. {}. At {}, say which to use, by heading or number:{}", doubt,
                                  table.describe_all(), recipe.origin, choices));
}

Roles assign_roles(const DataTable& table, const Recipe& recipe, QuantityReader& quantities) {
  Roles roles;
  if (recipe.background) roles.background = table.find(*recipe.background, recipe.origin);
  if (recipe.whole_cell) roles.whole_cell = table.find(*recipe.whole_cell, recipe.origin);
  UsedColumns used = recipe.columns.empty() ? unnamed_columns(table, recipe, roles, quantities)
                                            : named_columns(table, recipe);
  roles.position = used[0];
  for (const auto& column : std::span(used).subspan(1)) roles.values.push_back(column.value());
  if (roles.values.size() == 2 && !recipe.has_cells_in_columns) {
    roles.error = roles.values.back();
    roles.values.pop_back();
  }
  used.insert(used.end(), {roles.background, roles.whole_cell});
  for (std::size_t n = 0; n < table.columns(); ++n) {
    const auto uses = std::ranges::count(used, std::optional(n));
    if (uses > 1)
      throw InputError(fmt::format("{}: {} is used twice. Give each column one role.",
                                   recipe.origin, table.describe(n)));
    if (uses == 0 && !table.is_empty(n)) roles.unread.push_back(n);
  }
  if (roles.values.size() > 1 && !recipe.names_its_cells()) require_cells(table, recipe, roles);
  if (recipe.replicates && !roles.error && *recipe.replicates != double(roles.values.size())) {
    ask_for_columns(
        table, recipe,
        fmt::format("replicates = {} divides a column of standard deviations, and there is none",
                    *recipe.replicates));
  }
  return roles;
}

}  // namespace filapol

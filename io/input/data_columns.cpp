#include "io/input/data_columns.h"

#include <algorithm>

#include <fmt/format.h>

#include "io/base/text.h"
#include "io/input/data_layout.h"
#include "io/input/data_positions.h"
#include "io/input/headings.h"
#include "model/errors.h"

namespace filapol {
namespace {

/// The name in `columns` for positions that are the numbers of the rows.
constexpr std::string_view row_numbers = "row";

// Words in a heading that tell against a value, an error, and a single cell.
constexpr std::string_view axis_words = "x t distance position time";
constexpr std::string_view region_words =
    "background bg bkg whole reference ref roi cell mean value intensity min max fit area";
constexpr std::string_view summary_words =
    "mean average avg median count min max area position distance time background bg";

/// Whether a column could be pixels or frames: rising in whole numbers, or in equal steps.
bool is_a_count(const std::vector<double>& values) {
  const std::vector<double> steps = differences(values);
  const auto is_whole = [](double step) { return step >= 1 && step == std::round(step); };
  const auto is_even = [&](double step) { return std::abs(step - steps[0]) < 0.01 * steps[0]; };
  return std::ranges::all_of(steps, is_whole) || std::ranges::all_of(steps, is_even);
}

[[noreturn]] void ask_for_columns(const DataTable& table, const Recipe& recipe,
                                  std::string_view doubt) {
  std::string choices =
      fmt::format(R"(
    columns = [A, B]         A is the {0}, B the value, and a third its error
    columns = ["row", B]     if no column holds the {0}; then add {1}
    replicates = "columns"   if each column after the {0} is one cell)",
                  recipe.experiment.is_scan() ? "position" : "time", recipe.example_step());
  if (!recipe.experiment.is_scan())
    choices += "\n    whole_cell = C           to normalise a raw curve; so too background = D";
  table.body().refuse(table.header_line(),
                      fmt::format("{}. {}. At {}, say which to use, by heading or number:{}", doubt,
                                  table.describe_all(), recipe.origin, choices));
}

/// In lower case and without digits, so that "Mean1" and "Mean2" are alike.
std::string letters_of(const DataTable& table, std::size_t column) {
  std::string letters = lower_case(table.heading(column));
  std::erase_if(letters, is_digit);
  return letters;
}

/// Of a third column that nobody has named.
void require_error(const DataTable& table, const Recipe& recipe, std::size_t value,
                   std::size_t error) {
  const std::string letters = letters_of(table, error);
  if (names_an_error(letters) && !names_an_error(letters_of(table, value))) return;
  const auto largest = [&](std::size_t column) {
    double most = 0;
    for (const double number : table.numbers(column)) most = std::fmax(most, std::abs(number));
    return most;
  };
  const bool is_region = table.has_header() && (letters == letters_of(table, value) ||
                                                names_an_error(letters_of(table, value)) ||
                                                has_word(letters, region_words));
  const std::string doubt = fmt::format("{} does not look like an error", table.describe(error));
  if (is_region || largest(error) > 0.6 * largest(value)) ask_for_columns(table, recipe, doubt);
  if (table.has_header() && !is_listed(letters, "e s"))
    table.body().warn("heading_assumed", table.header_line(),
                      doubt + ", but was taken for one. To say what it is, give `columns`.");
}

/// Spreadsheets put a mean and its deviation beside the cells, and Fiji further positions.
void require_cells(const DataTable& table, const Recipe& recipe,
                   std::span<const std::size_t> columns) {
  const auto is_like_first = [&](std::size_t n) {
    return letters_of(table, n) == letters_of(table, columns[0]);
  };
  if (std::ranges::all_of(columns, is_like_first)) return;
  for (const std::size_t n : columns) {
    const std::string letters = letters_of(table, n);
    if (!names_an_error(letters) && !is_listed(letters, "n x t") &&
        !has_word(letters, summary_words))
      continue;
    table.body().refuse(
        table.header_line(),
        fmt::format("{} would be averaged as one of the cells. {}. At {}, list only the position "
                    "and the cells in `columns`. Or give the position, a mean and its SD there, "
                    "and the number of cells as `replicates`.",
                    table.describe(n), table.describe_all(), recipe.origin));
  }
}

void require_no_clock(const DataTable& table, const Recipe& recipe) {
  for (std::size_t n = 0; n < table.columns(); ++n) {
    if (is_clock_time(table.rows()[0].cells[n]))
      ask_for_columns(
          table, recipe,
          table.describe(n) +
              " has clock times, which are not read until they are converted to seconds");
  }
}

/// Those that the table itself suggests. The first is empty if the rows are counted.
std::vector<std::optional<std::size_t>> unnamed_columns(const DataTable& table,
                                                        const Recipe& recipe, const Roles& roles) {
  std::vector<std::size_t> columns = table.columns_of_numbers();
  std::erase_if(columns,
                [&](std::size_t n) { return n == roles.background || n == roles.whole_cell; });
  if (columns.empty()) ask_for_columns(table, recipe, "no column is left for the values");
  require_no_clock(table, recipe);
  const auto names_axis = [&](std::size_t n) {
    const std::vector<std::string> words = words_of(letters_of(table, n));
    return !words.empty() && is_listed(words[0], axis_words);
  };
  if (!recipe.has_cells_in_columns && columns.size() > 3)
    ask_for_columns(table, recipe, "more columns hold numbers than a curve has");
  if (columns.size() > 2 && table.heading(columns[0]).empty() &&
      !letters_of(table, columns[1]).empty())
    ask_for_columns(table, recipe,
                    "the first column has no heading, and may be an index to leave out");
  if (columns.size() > 1 && names_axis(columns[1]) && !names_axis(columns[0]))
    ask_for_columns(table, recipe,
                    table.describe(columns[1]) + " does not sound like the measured value");
  if (!recipe.has_cells_in_columns && columns.size() == 3)
    require_error(table, recipe, columns[1], columns[2]);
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
    if (4 * std::min(falls, std::ssize(steps) - falls) > std::ssize(steps)) {
      table.body().refuse(
          table.header_line(),
          fmt::format("{} goes up and down, like a measured value. If all columns are cells, the "
                      "[[data]] at {} needs their spacing, such as {}, with replicates = "
                      "\"columns\". If not, give `columns`.",
                      table.describe(columns[0]), recipe.origin, recipe.example_step()));
    }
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
  if (roles.values.size() > 1) require_cells(table, recipe, roles.values);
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

}  // namespace filapol

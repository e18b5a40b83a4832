// Which column of a table of measurements is the position, the value and the error.
#include <fmt/ranges.h>

#include "io/input/headings.h"
#include "io/input/measurement.h"
#include "text/strings.h"

namespace filapol {
namespace {

/// The column of the position, which is empty if the rows are counted, and then the other columns.
using UsedColumns = std::vector<std::optional<std::size_t>>;

/// The value of `columns` that names these.
std::string as_columns_key(const UsedColumns& used) {
  std::vector<std::string> names;
  for (const auto& column : used)
    names.push_back(column ? std::to_string(*column + 1) : R"("row")");
  return fmt::format("[{}]", fmt::join(names, ", "));
}

bool rises_evenly(const std::vector<double>& values) {
  const std::vector<double> steps = differences(values);
  return std::ranges::all_of(
      steps, [&](double step) { return std::abs(step - steps[0]) < 0.01 * steps[0]; });
}

/// Whether a column could count pixels or frames: it rises in whole numbers, or in equal steps.
bool is_a_count(const std::vector<double>& values) {
  const auto is_whole = [](double step) { return step >= 1 && step == std::round(step); };
  return std::ranges::all_of(differences(values), is_whole) || rises_evenly(values);
}

bool goes_up_and_down(const std::vector<double>& values) {
  const std::vector<double> steps = differences(values);
  const auto falls = std::ranges::count_if(steps, [](double step) { return step < 0; });
  return 4 * std::min(falls, std::ssize(steps) - falls) > std::ssize(steps);
}

/// In increasing order, without the NaNs.
std::vector<double> sorted(std::vector<double> values) {
  std::erase_if(values, [](double value) { return std::isnan(value); });
  std::ranges::sort(values);
  return values;
}

/// The absolute value that this share of the others lies below: 0.5 gives the median, and 1 the
/// largest.
double size_quantile(std::vector<double> values, double share) {
  for (double& value : values) value = std::abs(value);
  values = sorted(values);
  return values.empty() ? 0
                        : values[std::min(std::size_t(share * values.size()), values.size() - 1)];
}

/// Checks a third column that `columns` has not named. Its heading must say that it is the error.
/// If it has no heading, then in a file its numbers must look like errors.
void require_error(CurveDraft& curve, const UsedColumns& used) {
  const DataTable& table = curve.table;
  const std::size_t error = *used[2];
  if (names_error_of(table.heading(error), table.heading(*used[1]))) return;
  const std::string doubt = table.describe(error) + " does not look like an error";
  if (!table.heading(error).empty() && !are_alike(table.heading(error), "column", 0))
    ask_for_columns(curve, doubt + ", in the unit of the values");
  const std::vector<double> values = table.numbers(*used[1]);
  const std::vector<double> errors = table.numbers(error);
  const double largest = size_quantile(values, 1);
  const bool is_large = size_quantile(errors, 1) > 0.6 * largest;
  // Beside a raw bleach curve, a third column is more often a background than an error. For noise
  // σ, the median size of the second differences is 1.65 σ.
  const bool is_raw = !curve.keys.experiment.is_along_line() && !curve.keys.replicates &&
                      largest >= highest_normalised;
  const bool exceeds_scatter =
      is_raw &&
      size_quantile(errors, 0.5) > 2 * size_quantile(differences(differences(values)), 0.5);
  if (!table.origin().is_file) {
    if (is_large || exceeds_scatter) curve.implied_keys["columns"] = as_columns_key(used);
  } else if (is_large || exceeds_scatter) {
    ask_for_columns(curve, is_large ? doubt : doubt + ", since the values scatter far less");
  } else if (is_raw) {
    table.warn("heading_assumed", table.header_line(),
               "{0} was taken for the error. If it is, add columns = [1, 2, {1}] at {2}. If it is "
               "the background, add background = {1}.",
               table.describe(error), error + 1, curve.keys.origin);
  }
}

/// Spreadsheets put a mean, a reference or another strain beside the cells, and Fiji puts further
/// positions there. So the headings of all cells must be alike.
void require_cells(const CurveDraft& curve) {
  const DataTable& table = curve.table;
  const std::vector<std::size_t>& cells = curve.roles.values;
  const std::string& group = table.group(cells[0]);
  for (const std::size_t n : cells) {
    if (!group.empty() && !table.group(n).empty() &&
        !are_alike(group, table.group(n), n - cells[0]))
      ask_for_columns(
          curve, fmt::format("the line above the header divides the cells into \"{}\" and \"{}\", "
                             "which would be averaged. Give each condition a [[data]] of its own",
                             excerpt(group, 30), excerpt(table.group(n), 30)));
  }
  UsedColumns most;  // the largest set of cells with headings that are alike
  for (const std::size_t first : {cells[0], cells[1], cells[cells.size() / 2]}) {
    UsedColumns alike;
    std::ranges::copy_if(cells, std::back_inserter(alike), [&](std::size_t n) {
      return n >= first && are_alike(table.heading(first), table.heading(n), n - first);
    });
    if (alike.size() > most.size()) most = std::move(alike);
  }
  if (most.size() == cells.size()) return;
  const std::size_t odd =
      *std::ranges::mismatch(cells, most, [](std::size_t n, const auto& m) { return n == m; }).in1;
  most.insert(most.begin(), curve.roles.position);
  table.refuse(
      table.header_line(),
      "{} would be averaged as one of the cells, but its heading is unlike that of {}. {}. At {}, "
      "list the position and the cells, as in columns = {} with replicates = \"columns\". Or give "
      "the position, a mean and its SD there, and the number of cells as `replicates`.",
      table.describe(odd), table.describe(*most[1]), table.describe_all(), curve.keys.origin,
      as_columns_key(most));
}

/// Text that changes from row to row may be numbers that could not be read, such as clock times.
/// Each column after it would then take the role of its neighbour.
void require_no_unread_numbers(const CurveDraft& curve, std::size_t first, std::size_t end) {
  const DataTable& table = curve.table;
  for (std::size_t n = first; n < end; ++n) {
    if (table.holds_numbers(n) || table.holds_units(n, curve.keys.experiment.axis())) continue;
    if (const std::size_t words = table.words(n).size(); 2 * words <= table.rows() || words < 2)
      continue;
    ask_for_columns(curve, fmt::format("{} holds texts such as \"{}\", which are not read. If they "
                                       "are dates or clock times, convert them to seconds",
                                       table.describe(n),
                                       excerpt(table.text(table.first_filled_row(n), n), 30)));
  }
}

/// Checks that the first of several columns holds positions. If it is rather one of the cells, the
/// rows are counted instead. Arrays may come in any order, so theirs is no reason for doubt.
void settle_position(CurveDraft& curve, UsedColumns& used, bool is_named) {
  const DataTable& table = curve.table;
  const DataKeys& keys = curve.keys;
  if (is_named && !keys.step) return;
  const std::vector<double> first =
      table.numbers(*used[0], keys.step ? kind::number : keys.experiment.axis());
  if (keys.step ? is_a_count(first) : !goes_up_and_down(first)) return;
  const bool may_be_values = keys.step || keys.has_cells_in_columns;
  if (keys.step && keys.has_cells_in_columns && !is_named)
    used.emplace(used.begin());
  else if (!table.origin().is_file && (!may_be_values || rises_evenly(sorted(first))))
    curve.implied_keys["columns"] = as_columns_key(used);
  else if (keys.step)
    ask_for_columns(curve, table.describe(*used[0]) + " does not count up");
  else
    table.refuse(
        table.header_line(),
        "{} goes up and down, like a measured value. If all columns are cells, the [[data]] at {} "
        "needs their spacing, such as {}, with replicates = \"columns\". If not, give `columns`.",
        table.describe(*used[0]), keys.origin, keys.example_step());
}

UsedColumns unnamed_columns(CurveDraft& curve) {
  const DataTable& table = curve.table;
  const DataKeys& keys = curve.keys;
  UsedColumns used;
  for (std::size_t n = 0; n < table.columns(); ++n) {
    if (table.holds_numbers(n) && n != curve.roles.background && n != curve.roles.whole_cell)
      used.emplace_back(n);
  }
  if (used.empty()) ask_for_columns(curve, "no column is left for the values");
  const auto names_axis = [&](const std::string& heading) {
    return read_axis_heading(heading, keys.experiment.axis(), table.quantities()).names_axis;
  };
  const std::string& position = table.heading(*used[0]);
  const bool is_named = names_axis(position);
  const bool first_is_certain = used.size() > 1 ? is_named : keys.step.has_value();
  require_no_unread_numbers(curve, first_is_certain ? *used[0] : 0, *used.back());
  if (used.size() == 1) return {std::nullopt, used[0]};
  if (!keys.has_cells_in_columns && used.size() > 3)
    ask_for_columns(curve, "more columns hold numbers than a curve has");
  const std::string& value = table.heading(*used[1]);
  if (used.size() > 2 && position.empty() && !are_alike(value, "", 0))
    ask_for_columns(curve, "the first column has no heading, and may be an index to leave out");
  if ((names_axis(value) && !is_named && !are_alike(position, value, 0)) ||
      (mentions_an_error(value) && names_error_of(value, "")))
    ask_for_columns(curve, table.describe(*used[1]) + " does not sound like the measured value");
  if (!keys.has_cells_in_columns && used.size() == 3) require_error(curve, used);
  settle_position(curve, used, is_named);
  return used;
}

UsedColumns named_columns(const CurveDraft& curve) {
  const DataKeys& keys = curve.keys;
  UsedColumns used;
  if (keys.columns.size() == 1) used.emplace_back();
  for (const ColumnName& name : keys.columns) {
    const auto* word = std::get_if<std::string>(&name);
    if (used.empty() && word != nullptr && lower_case(*word) == "row")
      used.emplace_back();
    else
      used.emplace_back(curve.table.find(name, keys.origin));
  }
  // Four could be the time, and three regions of one cell.
  if (used.size() == 4 && !keys.has_cells_in_columns && !keys.experiment.is_along_line())
    ask_for_columns(curve, "`columns` names four");
  return used;
}

}  // namespace

void ask_for_columns(const CurveDraft& curve, std::string_view doubt) {
  const bool is_scan = curve.keys.experiment.is_along_line();
  curve.table.refuse(curve.table.header_line(),
                     R"({0}. {1}. At {2}, say which to use, by heading or number:
    columns = [A, B]         A is the {3}, B the value, and a third its error
    columns = ["row", B]     if no column holds the {3}; then add {4}
    replicates = "columns"   if each column after the {3} is one cell
    background = C           to subtract column C; for a constant, background_level = 100{5})",
                     doubt, curve.table.describe_all(), curve.keys.origin,
                     is_scan ? "position" : "time", curve.keys.example_step(),
                     is_scan ? "" : "\n    whole_cell = D           to normalise a raw curve");
}

std::size_t background_column(const DataTable& table, const DataKeys& keys) {
  const auto* number = std::get_if<std::int64_t>(&keys.background.value());
  if (number != nullptr && *number > std::int64_t(table.columns()))
    refuse_at(keys.origin,
              "the table has no column {0}. To subtract a constant, write background_level = {0}.",
              *number);
  return table.find(*keys.background, keys.origin);
}

void assign_roles(CurveDraft& curve) {
  const DataTable& table = curve.table;
  const DataKeys& keys = curve.keys;
  ColumnRoles& roles = curve.roles;
  if (keys.background) roles.background = background_column(table, keys);
  if (keys.whole_cell) roles.whole_cell = table.find(*keys.whole_cell, keys.origin);
  UsedColumns used = keys.columns.empty() ? unnamed_columns(curve) : named_columns(curve);
  roles.position = used[0];
  for (const auto& column : std::span(used).subspan(1)) roles.values.push_back(column.value());
  if (roles.values.size() == 2 && !keys.has_cells_in_columns) {
    roles.error = roles.values.back();
    roles.values.pop_back();
  }
  used.insert(used.end(), {roles.background, roles.whole_cell});
  for (std::size_t n = 0; n < table.columns(); ++n) {
    const auto uses = std::ranges::count(used, std::optional(n));
    if (uses > 1)
      refuse_at(keys.origin, "{} is used twice. Give each column one role.", table.describe(n));
    if (uses == 0 && !table.is_empty(n)) roles.unread.push_back(n);
  }
  if (roles.values.size() > 1 && !keys.names_its_cells()) require_cells(curve);
  if (keys.replicates && !roles.error && *keys.replicates != double(roles.values.size()))
    ask_for_columns(
        curve,
        fmt::format("replicates = {} divides a column of standard deviations, and there is none",
                    *keys.replicates));
}

}  // namespace filapol

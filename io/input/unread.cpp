#include "io/input/unread.h"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/base/text.h"
#include "io/input/data_layout.h"

namespace filapol {
namespace {

/// Two labels whose rows cover the same stretch of positions, if there are any. Where few rows have
/// one, each holds for the empty cells below it, as in a spreadsheet.
std::optional<std::pair<std::string, std::string>> overlapping_labels(
    const DataTable& table, std::size_t column, std::span<const double> positions) {
  struct Group {
    std::string label;
    Bounds extent{INFINITY, -INFINITY};
  };
  const auto is_labelled = [&](const Record& row) { return !is_missing_value(row.cells[column]); };
  const auto label_of = [&](std::size_t n) {
    return is_labelled(table.rows()[n]) ? table.rows()[n].cells[column] : "";
  };
  const bool is_sparse =
      4 * std::ranges::count_if(table.rows(), is_labelled) < std::ssize(positions);
  std::map<std::pair<std::size_t, std::string>, Group> by_label;
  for (std::size_t n = 0, block = 0; n < positions.size(); ++n) {
    if (is_sparse && !label_of(n).empty()) block = n;
    const std::string label = label_of(is_sparse ? block : n);
    Group& group = by_label[{block, label}];
    group = {
        label,
        {std::fmin(group.extent.low, positions[n]), std::fmax(group.extent.high, positions[n])}};
  }
  std::vector<Group> groups;
  groups.reserve(by_label.size());
  for (const auto& [label, group] : by_label) groups.push_back(group);
  std::ranges::sort(groups, {}, [](const Group& group) { return group.extent.low; });
  for (std::size_t n = 1; n < groups.size(); ++n) {
    if (groups[n].extent.low < groups[n - 1].extent.high)
      return std::pair{groups[n - 1].label, groups[n].label};
  }
  return std::nullopt;
}

/// The first few, and how many more.
std::string some_of(std::vector<std::string> items) {
  constexpr std::size_t most = 6;
  if (const std::size_t count = items.size(); count > most) {
    items.resize(most);
    items.back() = fmt::format("{} more", count - most + 1);
  }
  return in_words(items);
}

}  // namespace

void require_one_curve(const DataTable& table, const Recipe& recipe, const Roles& roles,
                       std::span<const double> positions) {
  for (const std::size_t column : roles.unread) {
    const auto labels =
        table.holds_numbers(column) ? std::nullopt : overlapping_labels(table, column, positions);
    if (!labels) continue;
    const std::string doubt = fmt::format(
        R"({} divides the rows into several curves, such as "{}" and "{}")", table.describe(column),
        excerpt(labels->first, 30), excerpt(labels->second, 30));
    if (recipe.columns.empty())
      ask_for_columns(table, recipe,
                      doubt +
                          ". If they are different conditions, give each a table and a [[data]] of "
                          "its own. To fit all rows as one curve, leave that column out");
    return table.body().warn("rows_pooled", table.header_line(),
                             doubt +
                                 ". All rows are fitted as one curve. If they are of different "
                                 "conditions, give each a table of its own.");
  }
}

std::string describe_unread(const DataTable& table, const Roles& roles) {
  std::vector<std::string> columns, lines, parts;
  for (const std::size_t n : roles.unread) columns.push_back(table.describe(n));
  for (const auto& [line, text] : table.unread_lines()) lines.push_back(std::to_string(line));
  if (!columns.empty()) parts.push_back(some_of(columns));
  if (!lines.empty())
    parts.push_back(fmt::format("the title or comment in line{} {}", lines.size() > 1 ? "s" : "",
                                some_of(lines)));
  return parts.empty() ? "" : fmt::format("Not read: {}.", fmt::join(parts, "; "));
}

}  // namespace filapol

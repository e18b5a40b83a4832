#include "io/input/data_table.h"

#include <algorithm>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/base/text.h"
#include "io/input/data_layout.h"
#include "io/input/headings.h"
#include "io/input/labels.h"
#include "model/errors.h"

namespace filapol {
namespace {

bool is_comment(std::string_view line) { return line.starts_with("# ") || line == "#"; }

/// By the first cells that it has, however far down they start.
bool is_mostly_numbers(std::span<const Record> rows, std::size_t column) {
  constexpr int enough = 150;
  int numbers = 0;
  int words = 0;
  bool has_any = false;
  for (const Record& row : rows) {
    const std::string& cell = row.cells[column];
    has_any = has_any || !cell.empty();
    if (!is_missing_value(cell)) ++(QuantityReader::is_quantity(cell) ? numbers : words);
    if (numbers + words == enough) break;
  }
  return has_any && numbers >= words;
}

}  // namespace

DataTable::DataTable(std::string_view text, const std::string& name, QuantityReader& quantities,
                     Warnings& warnings)
    : quantities_(quantities), lines_(split(text, '\n')) {
  DataLayout layout = find_layout(text, name);
  body_.emplace(name, layout.rows, layout.headings.size(), layout.delimiter, warnings);
  header_line_ = layout.line;
  body_line_ = layout.body_line;
  has_header_ = layout.has_header;
  headings_ = std::move(layout.headings);
  groups_ = layout.above.value_or(Record{}).cells;
  groups_.resize(columns());
  body_->for_each_row([&](Record& row) { rows_.push_back(std::move(row)); });
  drop_summary_rows();
  for (std::size_t n = 0; n < columns(); ++n) holds_numbers_.push_back(is_mostly_numbers(rows_, n));
  body_->find_decimal_mark([&](std::size_t n) { return holds_numbers_[n]; });
}

std::map<int, std::string_view> DataTable::unread_lines() const {
  std::map<int, std::string_view> unread;
  for (int line = 0; const std::string_view text : lines_) {
    if (++line != header_line_ && (line < header_line_ || is_comment(text)) &&
        !words_of(text).empty())
      unread[line] = text;
  }
  return unread;
}

std::vector<double> DataTable::count_rows() const {
  struct Gap {
    int empty_lines = 0;
    int empty_cells = 0;  ///< as pandas writes NaN in a table of one column
  };
  std::vector<Gap> gaps;  // above each row
  bool has_warned = false;
  for (int line = body_line_; const Record& row : rows_) {
    for (Gap& gap = gaps.emplace_back(); line < row.line; ++line) {
      const std::string_view text = trimmed(lines_[line - 1]);
      const bool may_be_row = is_comment(text) && gaps.size() > 1;
      if (may_be_row && !std::exchange(has_warned, true))
        body_->warn("line_skipped", line,
                    "comments among the rows, such as this one, are counted as rows without a "
                    "value. If they are that, write NaN in their place, and if not, remove them.");
      if (may_be_row || text == R"("")")
        ++gap.empty_cells;
      else if (!is_comment(text) && words_of(text).empty())
        ++gap.empty_lines;
    }
    ++line;
  }
  const int spacing =
      gaps.size() < 2
          ? 0
          : std::ranges::min(std::span(gaps).subspan(1), {}, &Gap::empty_lines).empty_lines;
  if (spacing > 0 || gaps[0].empty_lines > 0) {
    body_->warn("line_skipped", rows_[spacing > 0 ? 1 : 0].line - 1,
                fmt::format("the empty lines {} were taken for spacing, and are not counted as "
                            "rows. If they are points without a value, write NaN in them.",
                            spacing > 0 ? "between all rows" : "above the first row"));
  }
  std::vector<double> places{double(gaps[0].empty_cells)};
  for (const auto& [empty_lines, empty_cells] : std::span(gaps).subspan(1)) {
    const int empty_rows = empty_cells + (empty_lines - spacing) / (spacing + 1);
    places.push_back(places.back() + 1 + empty_rows);
  }
  return places;
}

// Fiji's Summarize and many spreadsheets put them at the end.
void DataTable::drop_summary_rows() {
  const auto sums_up = [&](const Record& row) {
    for (std::size_t n = 0; n < columns(); ++n) {  // as a unit, "min" is no minimum
      if (summary_row_warning(row.cells[n]) && !names_units(heading(n))) return true;
    }
    return false;
  };
  if (sums_up(rows_.front())) return;
  int first = 0;
  for (; sums_up(rows_.back()); rows_.pop_back()) first = rows_.back().line;
  if (first > 0) {
    body_->warn("summary_row", first,
                "the rows from here on seem to sum up the others, and were left out. If they are "
                "measurements, remove the words in them.");
  }
}

std::string DataTable::describe(std::size_t column) const {
  return heading(column).empty() ? fmt::format("column {}", column + 1)
                                 : fmt::format("'{}'", excerpt(heading(column), 40));
}

std::string DataTable::describe_all() const {
  if (!has_header_) return fmt::format("It has {} columns and no header", columns());
  constexpr std::size_t most = 36;
  std::vector<std::string> names;
  for (std::size_t n = 0; n < std::min(columns(), most); ++n)
    names.push_back(fmt::format("{} '{}'", n + 1, excerpt(heading(n), 30)));
  return fmt::format("Its columns are {}{}", fmt::join(names, ", "),
                     columns() > most ? " and more" : "");
}

bool DataTable::is_empty(std::size_t column) const {
  return std::ranges::all_of(rows_, [&](const Record& row) { return row.cells[column].empty(); });
}

bool DataTable::holds_units(std::size_t column, const Kind& kind) const {
  return !holds_numbers(column) && are_units(texts(column), heading(column), kind, quantities_);
}

std::set<std::string> DataTable::texts(std::size_t column) const {
  std::set<std::string> found;
  for (const Record& row : rows_) {
    if (!is_missing_value(row.cells[column])) found.insert(row.cells[column]);
  }
  return found;
}

const Record& DataTable::first_row_of(std::size_t column) const {
  return *std::ranges::find_if(
      rows_, [&](const Record& row) { return !is_missing_value(row.cells[column]); });
}

std::size_t DataTable::find(const ColumnName& name, std::string_view origin) const {
  const auto refusal = [&](std::string_view problem) {
    return InputError(fmt::format("{}: the table at {} {}. {}. Give a heading, or a number from 1.",
                                  origin, body_->origin(header_line_), problem, describe_all()));
  };
  if (const auto* number = std::get_if<std::int64_t>(&name)) {
    if (*number < 1 || *number > std::ssize(headings_))
      throw refusal(fmt::format("has no column {}", *number));
    return *number - 1;
  }
  const auto& wanted = std::get<std::string>(name);
  using Spelling = std::string (*)(std::string_view);
  const Spelling exact = [](std::string_view text) { return std::string(text); };
  const Spelling loose = [](std::string_view text) { return lower_case(plain_spelling(text)); };
  const Spelling without_unit = [](std::string_view text) {
    text = text.substr(0, text.find_first_of("(["));
    return lower_case(text.substr(0, text.find_last_not_of(" _") + 1));
  };
  for (const auto& [of_heading, of_name] :
       {std::pair{exact, exact}, {loose, loose}, {without_unit, loose}}) {
    const auto matches = std::ranges::count(headings_, of_name(wanted), of_heading);
    if (matches > 1) throw refusal(fmt::format("has several columns '{}'", excerpt(wanted)));
    if (matches == 1)
      return std::ranges::find(headings_, of_name(wanted), of_heading) - headings_.begin();
  }
  throw refusal(fmt::format("has no column '{}'", excerpt(wanted)));
}

double DataTable::number(const Record& row, std::size_t column, const Kind& kind,
                         std::string_view bare_unit) const {
  const std::string& cell = row.cells[column];
  if (is_missing_value(cell)) return NAN;
  const std::string text = body_->with_decimal_point(describe(column), cell, row.line);
  try {
    const double value = quantities_.read(text, kind, bare_unit);
    if (std::abs(value) < 1e50) return value;
    throw InputError("is too large. Give a number, or leave the cell empty.");
  } catch (const InputError& error) {
    body_->refuse(row.line,
                  fmt::format(R"(in {}, "{}" {})", describe(column), excerpt(cell), error.what()));
  }
}

std::vector<double> DataTable::numbers(std::size_t column, const Kind& kind,
                                       std::string_view bare_unit) const {
  std::vector<double> values;
  for (const Record& row : rows_) values.push_back(number(row, column, kind, bare_unit));
  return values;
}

// Spreadsheets often have the unit in the first row alone.
std::vector<double> DataTable::numbers(std::size_t column, const Kind& kind,
                                       std::size_t units) const {
  std::string unit = heading_unit(kind, first_row_of(units).cells[units], quantities_);
  std::vector<double> values;
  for (const Record& row : rows_) {
    if (!is_missing_value(row.cells[units]))
      unit = heading_unit(kind, row.cells[units], quantities_);
    values.push_back(number(row, column, kind, unit));
  }
  return values;
}

}  // namespace filapol

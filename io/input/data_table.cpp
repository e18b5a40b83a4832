#include "io/input/data_table.h"

#include <utility>

#include <fmt/ranges.h>

#include "io/input/headings.h"
#include "text/csv.h"
#include "text/strings.h"

namespace filapol {
namespace {

/// Judges a column by the first values in its first `rows` rows, however far down they start.
bool is_mostly_numbers(const InputTable& table, std::size_t column, std::size_t rows) {
  constexpr int enough = 150;
  int numbers = 0;
  int words = 0;
  bool has_any = false;
  for (std::size_t row = 0; row < rows && numbers + words < enough; ++row) {
    const std::string cell = table.text(row, column);
    has_any = has_any || !cell.empty();
    if (has_any && table.is_numeric(column)) return true;
    if (!is_missing_value(cell)) ++(QuantityReader::is_quantity(cell) ? numbers : words);
  }
  return has_any && numbers >= words;
}

}  // namespace

DataTable::DataTable(std::string_view text, const DataLayout& layout, std::string name,
                     QuantityReader& quantities, Warnings& warnings)
    : InputTable(text, layout.delimiter, layout.first_line, std::move(name), quantities, warnings),
      text_(text) {
  apply(layout);
  classify_columns();
}

DataTable::DataTable(Table table, std::string argument, QuantityReader& quantities,
                     Warnings& warnings)
    : InputTable(std::move(table), std::move(argument), quantities, warnings) {
  if (rows() == 0) refuse(header_line(), "this table has no rows. Give one for each point.");
  // A data frame that was read from a file with a title or a row of units has these among its rows,
  // and therefore holds its numbers as text.
  bool has_numbers_as_text = false;
  for (std::size_t n = 0; n < columns(); ++n)
    has_numbers_as_text |=
        !is_numeric(n) && is_mostly_numbers(*this, n, rows()) && !words(n).empty();
  if (has_numbers_as_text) apply(find_layout(*this));
  classify_columns();
}

void DataTable::apply(const DataLayout& layout) {
  set_header(layout.header, layout.first_line);
  if (layout.header) require_width(layout.header->cells.size());
  first_line_ = layout.first_line;
  groups_ = layout.groups;
}

void DataTable::classify_columns() {
  groups_.resize(columns());
  const std::size_t measured = rows_above_summary();
  for (std::size_t n = 0; n < columns(); ++n)
    holds_numbers_.push_back(is_mostly_numbers(*this, n, measured));
  find_decimal_mark([&](std::size_t n) { return holds_numbers_[n]; });
  if (measured == rows()) return;
  warn("summary_row", line(measured),
       "the rows from here on seem to sum up the others, and were left out. If they are "
       "measurements, remove the words in them.");
  keep_rows(0, measured);
}

// Fiji's Summarize and many spreadsheets end a table with rows such as "Mean" and "SD".
std::size_t DataTable::rows_above_summary() const {
  const auto sums_up = [&](std::size_t row) {
    for (std::size_t n = 0; n < columns(); ++n) {  // In a column of units, "min" is no minimum.
      if (names_a_summary(text(row, n)) && !names_units(heading(n))) return true;
    }
    return false;
  };
  std::size_t end = rows();
  while (!sums_up(0) && sums_up(end - 1)) --end;
  return end;
}

std::vector<double> DataTable::count_rows() const {
  struct Gap {
    int empty_lines = 0;
    int empty_rows = 0;  ///< comments, and the "" that pandas writes for NaN in a single column
  };
  std::vector<Gap> gaps(rows());  // above each row. A table in memory has none.
  const std::vector<std::string_view> lines = split(text_, '\n');
  bool has_warned = false;
  for (std::size_t row = 0; row < rows() && origin().is_file; ++row) {
    for (int at = row > 0 ? line(row - 1) + 1 : std::max(first_line_, 1); at < line(row); ++at) {
      const std::string_view between = trimmed(lines[at - 1]);
      const bool may_be_row = is_comment(between) && row > 0;
      if (may_be_row && !std::exchange(has_warned, true))
        warn("line_skipped", at,
             "comments among the rows, such as this one, are counted as rows without a value. If "
             "they are that, write NaN in their place, and if not, remove them.");
      if (may_be_row || between == R"("")")
        ++gaps[row].empty_rows;
      else if (!is_comment(between) && words_of(between).empty())
        ++gaps[row].empty_lines;
    }
  }
  const std::span inner = std::span(gaps).subspan(1);
  const int spacing =
      inner.empty() ? 0 : std::ranges::min(inner, {}, &Gap::empty_lines).empty_lines;
  if (spacing > 0 || gaps[0].empty_lines > 0)
    warn("line_skipped", line(spacing > 0 ? 1 : 0) - 1,
         "the empty lines {} were taken for spacing, and are not counted as rows. If they are "
         "points without a value, write NaN in them.",
         spacing > 0 ? "between all rows" : "above the first row");
  std::vector<double> places{double(gaps[0].empty_rows)};
  for (const auto& [empty_lines, empty_rows] : inner) {
    const int skipped = empty_rows + (empty_lines - spacing) / (spacing + 1);
    places.push_back(places.back() + 1 + skipped);
  }
  return places;
}

std::string DataTable::describe(std::size_t column) const {
  return heading(column).empty() ? fmt::format("column {}", column + 1)
                                 : fmt::format("'{}'", excerpt(heading(column), 40));
}

std::string DataTable::describe_all() const {
  if (!has_header()) return fmt::format("It has {} columns and no header", columns());
  constexpr std::size_t most = 36;
  std::vector<std::string> names;
  for (std::size_t n = 0; n < std::min(columns(), most); ++n)
    names.push_back(fmt::format("{} '{}'", n + 1, excerpt(heading(n), 30)));
  return fmt::format("Its columns are {}{}", fmt::join(names, ", "),
                     columns() > most ? " and more" : "");
}

bool DataTable::is_in_percent(std::size_t column) const {
  return heading(column).find('%') != std::string::npos;
}

bool DataTable::holds_units(std::size_t column, const Kind& kind) const {
  return !holds_numbers(column) && are_units(words(column), heading(column), kind, quantities());
}

std::set<std::string> DataTable::words(std::size_t column) const {
  std::set<std::string> found = texts(column, rows());
  std::erase_if(found, is_missing_value);
  return found;
}

std::size_t DataTable::first_filled_row(std::size_t column) const {
  std::size_t row = 0;
  while (row + 1 < rows() && is_missing_value(text(row, column))) ++row;
  return row;
}

std::size_t DataTable::find(const ColumnName& name, std::string_view named_at) const {
  const auto refusal = [&](std::string_view problem) {
    return InputError(fmt::format(
        "{}: the table{} {}. {}. Give a heading, or a number from 1.", named_at,
        origin().is_file ? " at " + origin().at(header_line()) : "", problem, describe_all()));
  };
  if (const auto* number = std::get_if<std::int64_t>(&name)) {
    if (*number < 1 || *number > std::int64_t(columns()))
      throw refusal(fmt::format("has no column {}", *number));
    return *number - 1;
  }
  const auto& wanted = std::get<std::string>(name);
  using Spelling = std::string (*)(std::string_view);
  const Spelling exact = text_in_csv;
  const Spelling loose = [](std::string_view text) { return lower_case(plain_spelling(text)); };
  const Spelling without_unit = [](std::string_view text) {
    text = text.substr(0, text.find_first_of("(["));
    return lower_case(text.substr(0, text.find_last_not_of(" _") + 1));
  };
  for (const auto& [of_heading, of_name] :
       {std::pair{exact, exact}, {loose, loose}, {without_unit, loose}}) {
    std::vector<std::size_t> matches;
    for (std::size_t n = 0; n < columns(); ++n) {
      if (of_heading(heading(n)) == of_name(wanted)) matches.push_back(n);
    }
    if (matches.size() > 1) throw refusal(fmt::format("has several columns '{}'", excerpt(wanted)));
    if (!matches.empty()) return matches[0];
  }
  throw refusal(fmt::format("has no column '{}'", excerpt(wanted)));
}

std::vector<double> DataTable::numbers(std::size_t column, const Kind& kind, std::string unit,
                                       std::optional<std::size_t> units) const {
  const std::string what = describe(column);
  // Spreadsheets often give a unit only once, so it holds until another is given.
  if (units) unit = heading_unit(kind, text(first_filled_row(*units), *units), quantities());
  std::vector<double> values;
  for (std::size_t row = 0; row < rows(); ++row) {
    if (units && !is_missing_value(text(row, *units)))
      unit = heading_unit(kind, text(row, *units), quantities());
    std::optional<double> value = given_number(row, column, kind, unit);
    if (!value && is_missing_value(text(row, column))) value = NAN;
    const std::string spelt = value ? "" : with_decimal_point(row, column, what);
    try {
      values.push_back(value ? *value : quantities().read(spelt, kind, unit));
      if (std::abs(values.back()) >= 1e50 || (!value && std::isnan(values.back())))
        throw InputError("is too large. Give a number, or leave the cell empty.");
    } catch (const InputError& error) {
      refuse(line(row), R"(in {}, "{}" {})", what, excerpt(text(row, column)), error.what());
    }
  }
  return values;
}

}  // namespace filapol

#include "io/input/input_table.h"

#include <fmt/ranges.h>

#include "model/design.h"
#include "model/spacing.h"
#include "text/csv.h"
#include "text/strings.h"

namespace filapol {
namespace {

constexpr std::size_t largest_table = 100'000'000;
constexpr std::size_t most_cells = 20'000'000;

/// Whether `mark` could separate thousands in this cell, as in 1,500 or 1/(12.000 s).
bool could_group_thousands(std::string_view cell, char mark) {
  const std::size_t at = cell.find(mark);
  if (at == 0 || at == std::string_view::npos) return false;
  constexpr const char* digits = "0123456789";
  const std::size_t start = cell.find_last_not_of(digits, at - 1) + 1;
  const std::size_t end = std::min(cell.find_first_not_of(digits, at + 1), cell.size());
  return at > start && at - start <= 3 && cell[start] != '0' && end - at == 4 &&
         cell.find_first_of("eEdD", end) != end;
}

std::string without_padding(std::string_view text) {
  return std::string(trimmed(replace_all(printable(text), "\u00A0", " ")));
}

/// The number of rows. Throws InputError unless all columns have that many.
std::size_t common_length(const Table& table, std::string_view argument) {
  const auto length = [](const Table::Column& c) { return c.numbers.size() + c.texts.size(); };
  if (table.columns.empty()) refuse_at(argument, "the table has no columns. Give at least one.");
  const std::size_t rows = length(table.columns.front());
  for (std::size_t number = 1; const Table::Column& column : table.columns) {
    if (!column.numbers.empty() && !column.texts.empty())
      refuse_at(argument, "column {} has both numbers and texts. Give one of the two.", number);
    if (length(column) != rows)
      refuse_at(argument, "column {} has {}, and the first has {}. Make them alike.", number,
                counted(length(column), "row"), rows);
    ++number;
  }
  return rows;
}

/// A heading with its unit for each column, or no headings if no column has a name or a unit.
std::vector<std::string> headings_of(const Table& table) {
  std::vector<std::string> headings;
  bool has_any = false;
  for (const auto& [name, numbers, texts, unit] : table.columns) {
    has_any = has_any || !name.empty() || !unit.empty();
    // In a file, a heading that is a number would make the header a row of data.
    const std::string word = name.empty() ? fmt::format("column {}", headings.size() + 1)
                             : QuantityReader::is_quantity(name) ? "column " + name
                                                                 : name;
    headings.push_back(unit.empty() ? word : fmt::format("{} [{}]", word, unit));
  }
  return has_any ? headings : std::vector<std::string>{};
}

/// Whole numbers in a file's first line could be taken for a header, so there they get a point.
std::string csv_cell(const Table::Column& column, std::size_t row, bool is_first_line) {
  if (column.texts.empty()) {
    const double x = column.numbers[row];
    if (std::isnan(x)) return "";
    const std::string number = csv_number(x);
    const bool is_whole = number.find_first_not_of("-0123456789") == std::string::npos;
    return is_first_line && is_whole ? number + ".0" : number;
  }
  const std::string text = printable(column.texts[row]);
  if (!is_missing_value(text) && !QuantityReader::is_quantity(text)) return csv_text(text);
  return text.find(',') == std::string::npos ? text : '"' + text + '"';
}

}  // namespace

bool is_missing_value(std::string_view cell) {
  return cell.empty() ||
         is_listed(lower_case(cell), "nan -nan na n/a #n/a #nv #div/0! null none - -- – —");
}

std::string table_as_csv(const Table& table) {
  const std::size_t rows = common_length(table, "table");
  std::string text;
  const auto add_line = [&](std::vector<std::string> fields) {
    // Otherwise the line would be skipped, as blank or as a comment.
    if (std::ranges::all_of(fields, &std::string::empty)) fields[0] = "NaN";
    if (fields[0].starts_with('#')) fields[0] = '"' + fields[0] + '"';
    text += csv_line(fields);
  };
  std::vector<std::string> fields = headings_of(table);
  std::ranges::transform(fields, fields.begin(), csv_text);
  if (!fields.empty()) add_line(fields);
  for (std::size_t row = 0; row < rows; ++row) {
    fields.clear();
    for (const Table::Column& column : table.columns)
      fields.push_back(csv_cell(column, row, text.empty()));
    add_line(fields);
  }
  return text;
}

void with_table_text(const std::filesystem::path& path, const InputFiles& files, Warnings& warnings,
                     const std::function<void(const std::string&, const std::string&)>& parse) {
  Warnings of_encoding;
  const std::string text = files.read(path, largest_table, of_encoding);
  warnings.insert(warnings.end(), of_encoding.begin(), of_encoding.end());
  try {
    parse(text, printable(path.string()));
  } catch (const InputError& error) {
    if (of_encoding.empty()) throw;
    throw InputError(fmt::format("{}\n{}", error.what(), of_encoding.front().message));
  }
}

InputTable::InputTable(std::string_view text, char delimiter, int first_line, std::string name,
                       QuantityReader& quantities, Warnings& warnings)
    : origin_{std::move(name)},
      quantities_(quantities),
      warnings_(warnings),
      delimiter_(delimiter) {
  RecordReader reader(text, delimiter);
  const auto next_row = [&] {
    try {
      return reader.next();
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}:{}", origin_.name, error.what()));
    }
  };
  while (std::optional<Record> row = next_row()) {
    if (row->line < first_line) continue;
    columns_.resize(std::max(columns(), row->cells.size()));
    row->cells.resize(columns());
    add_line(row->line);
    for (std::size_t n = 0; n < columns(); ++n) {
      columns_[n].texts.resize(rows());
      columns_[n].texts.back() = std::move(row->cells[n]);
    }
  }
  for (int line = 0; const std::string_view remark : split(text, '\n')) {
    if ((++line < first_line || is_comment(remark)) && !words_of(remark).empty())
      remarks_.emplace(line, remark);
  }
}

InputTable::InputTable(Table table, std::string argument, QuantityReader& quantities,
                       Warnings& warnings)
    : origin_{std::move(argument), false}, quantities_(quantities), warnings_(warnings) {
  const std::size_t length = common_length(table, origin_.name);
  const std::vector<std::string> headings = headings_of(table);
  has_header_ = !headings.empty();
  columns_ = std::move(table.columns);
  for (std::size_t n = 0; n < headings.size(); ++n) columns_[n].name = without_padding(headings[n]);
  while (rows() < length) add_line(int(rows()));
}

void InputTable::add_line(int line) {
  lines_.push_back(line);
  if (rows() > Design::most_points || rows() * columns() > most_cells)
    refuse(line, "the table has more than {} rows or {} cells. Split it up.", Design::most_points,
           most_cells);
}

void InputTable::set_header(const std::optional<Record>& header, int first_line) {
  for (const Record& title :
       leading_records()) {  // Only a table in memory has titles among its rows.
    if (title.line < first_line) remarks_[title.line] = fmt::to_string(fmt::join(title.cells, ","));
  }
  keep_rows(std::ranges::lower_bound(lines_, first_line) - lines_.begin(), rows());
  has_header_ = header.has_value();
  header_line_ = header ? header->line : origin_.is_file ? line(0) : TableOrigin::no_line;
  // The header and a row of units below it are no remarks.
  std::erase_if(remarks_, [&](const auto& remark) {
    const auto& [line, text] = remark;
    return header && (line == header->line || (line > header->line && !is_comment(text)));
  });
  const std::vector<std::string> headings = header.value_or(Record{}).cells;
  columns_.resize(std::max(columns(), headings.size()));
  for (std::size_t n = 0; n < columns(); ++n)
    columns_[n].name = n < headings.size() ? headings[n] : "";
}

void InputTable::require_width(std::size_t width) const {
  for (std::size_t row = 0; row < rows(); ++row) {
    for (std::size_t n = width; n < columns(); ++n) {
      if (!text(row, n).empty())
        refuse(line(row),
               "this row has more cells than the header. Name every column, and if commas separate "
               "the columns, write numbers without commas.");
    }
  }
}

void InputTable::keep_rows(std::size_t first, std::size_t end) {
  const auto cut = [&](auto& cells) {
    if (cells.empty()) return;
    cells.resize(end);
    cells.erase(cells.begin(), cells.begin() + std::ptrdiff_t(first));
  };
  cut(lines_);
  for (Table::Column& column : columns_)
    column.numbers.empty() ? cut(column.texts) : cut(column.numbers);
}

void InputTable::find_decimal_mark(const std::function<bool(std::size_t)>& holds_numbers) {
  for (std::size_t n = 0; n < columns(); ++n) {
    if (!holds_numbers(n)) continue;
    for (const std::string& cell : columns_[n].texts) {
      const auto shows = [&](char mark) {
        return cell.find(mark) != std::string::npos && !could_group_thousands(cell, mark);
      };
      decimal_comma_ = decimal_comma_ || shows(',');
      decimal_point_ = decimal_point_ || shows('.');
    }
  }
  decimal_point_ = decimal_point_ || (!decimal_comma_ && delimiter_ != ';');
}

std::vector<Record> InputTable::leading_records() const {
  std::vector<Record> records;
  if (has_header_) {
    Record& header = records.emplace_back(Record{header_line_});
    for (const Table::Column& column : columns_) header.cells.push_back(column.name);
  }
  for (std::size_t row = 0; row < rows() && records.size() < most_leading_records; ++row) {
    Record record{line(row)};
    for (std::size_t n = 0; n < columns(); ++n)
      record.cells.push_back(is_numeric(n) ? csv_cell(columns_[n], row, records.empty())
                                           : text(row, n));
    while (!record.cells.empty() && record.cells.back().empty()) record.cells.pop_back();
    if (!record.cells.empty()) records.push_back(std::move(record));
  }
  return records;
}

std::string InputTable::text(std::size_t row, std::size_t column) const {
  const auto& [name, numbers, texts, unit] = columns_[column];
  if (row < texts.size()) return origin_.is_file ? texts[row] : without_padding(texts[row]);
  return row < numbers.size() && !std::isnan(numbers[row]) ? csv_number(numbers[row]) : "";
}

std::set<std::string> InputTable::texts(std::size_t column, std::size_t most) const {
  std::set<std::string> found;
  for (std::size_t row = 0; row < rows() && found.size() < most; ++row) {
    if (std::string cell = text(row, column); !cell.empty()) found.insert(std::move(cell));
  }
  return found;
}

std::optional<double> InputTable::given_number(std::size_t row, std::size_t column,
                                               const Kind& kind, std::string_view unit) const {
  if (!is_numeric(column)) return std::nullopt;
  const double number = columns_[column].numbers[row];
  if (unit.empty())  // A concentration always needs its unit.
    return kind.name == kind::concentration.name ? std::nullopt : std::optional(number);
  const std::optional<VettedUnit> vetted = vet_unit(unit);
  const std::optional<double> factor = vetted ? converter_.factor(*vetted, kind) : std::nullopt;
  if (!factor) return std::nullopt;
  return tidied(*factor) == 1 ? number : tidied(number * *factor);
}

std::string InputTable::with_decimal_point(std::size_t row, std::size_t column,
                                           std::string_view what) const {
  const std::string cell = text(row, column);
  const bool mixed = cell.find(',') != std::string::npos && cell.find('.') != std::string::npos;
  if (mixed || (could_group_thousands(cell, ',') && (!decimal_comma_ || decimal_point_)) ||
      (could_group_thousands(cell, '.') && (!decimal_point_ || decimal_comma_)))
    refuse(
        line(row),
        "in {} = \"{}\", the mark could separate decimals or thousands. Write it like 1500 or 1.5.",
        what, excerpt(cell));
  return replace_all(cell, ",", ".");
}

}  // namespace filapol

#include "io/input/data_layout.h"

#include <charconv>
#include <span>
#include <utility>

#include "text/strings.h"

namespace filapol {
namespace {

bool is_number(const std::string& cell) {
  return !is_missing_value(cell) && QuantityReader::is_quantity(cell);
}
bool is_text(const std::string& cell) {
  return !is_missing_value(cell) && !QuantityReader::is_quantity(cell);
}

/// Whether a cell is a time of day, such as 00:01:05.
bool is_clock_time(std::string_view cell) {
  return cell.find(':') != std::string_view::npos &&
         cell.find_first_not_of("0123456789:.") == std::string_view::npos;
}

/// The start of a table, as one delimiter divides it.
struct Sample {
  char delimiter;
  std::vector<Record> records;
  std::vector<int> votes;  ///< for each column, its numbers less its words, in rows with numbers
  int score = 0;           ///< how well the delimiter brings out numbers

  Sample(std::vector<Record> leading, char mark) : delimiter(mark), records(std::move(leading)) {
    for (const Record& record : records) count(record);
  }

  void count(const Record& record) {
    if (std::ranges::none_of(record.cells, is_number)) return;
    votes.resize(std::max(votes.size(), record.cells.size()));
    for (std::size_t n = 0; n < record.cells.size(); ++n) {
      const int vote = is_text(record.cells[n]) ? -1 : record.cells[n].empty() ? 0 : 1;
      votes[n] += vote;
      // A label does not count against the delimiter, but a piece of a number that it has cut does.
      const bool is_scrap =
          vote < 0 && is_digit(record.cells[n].front()) && !is_clock_time(record.cells[n]);
      score += vote > 0 || is_scrap ? vote : 0;
    }
  }

  /// The first record with a number in the first column of numbers, or a damaged row above it.
  [[nodiscard]] std::size_t first_row() const {
    const auto column =
        std::size_t(std::ranges::find_if(votes, [](int v) { return v > 0; }) - votes.begin());
    const auto has_number = [&](std::size_t n) {
      return n < records.size() && column < records[n].cells.size() &&
             is_number(records[n].cells[column]);
    };
    // A lone number above a line of words is a title.
    const auto is_title = [&](std::size_t n) {
      return records[n].cells.size() == 1 && n + 1 < records.size() &&
             std::ranges::any_of(records[n + 1].cells, is_text);
    };
    std::size_t first = 0;
    while (first < records.size() && (!has_number(first) || is_title(first))) ++first;
    while (first > 0 && first < records.size() && is_damaged_row(first - 1)) --first;
    return first;
  }

  /// Whether a record just above the rows is one of them, with a bad or missing first number.
  [[nodiscard]] bool is_damaged_row(std::size_t n) const {
    const std::vector<std::string>& cells = records[n].cells;
    const bool is_below_header = n > 0 && records[n - 1].cells.size() >= cells.size();
    if (std::ranges::any_of(cells, is_text)) {
      // Words in a column of labels are no sign of a header.
      bool has_only_labels = std::ranges::any_of(cells, is_number);
      for (std::size_t k = 0; k < std::min(cells.size(), votes.size()); ++k)
        has_only_labels = has_only_labels && (votes[k] <= 0 || !is_text(cells[k]));
      if (has_only_labels && is_below_header) return true;
      const bool is_fraction = cells.back().find_first_of(".,") != std::string::npos;
      return cells.size() > 1 && is_number(cells.back()) &&
             ((cells.size() <= 3 && is_fraction) || is_below_header);
    }
    // Without any words, it is a header only if it numbers the columns.
    const auto counts_from = [&](std::size_t start) {
      for (std::size_t k = 1; k < cells.size(); ++k) {
        if (cells[k] != std::to_string(start + k - 1)) return false;
      }
      return cells.size() > 1 && cells[0].empty();
    };
    return is_below_header || !(counts_from(0) || counts_from(1));
  }
};

/// Where spaces divide the columns, "x (nm)" is still one heading.
void join_units(std::vector<std::string>& cells) {
  for (std::size_t n = cells.size(); n-- > 1;) {
    if (cells[n].find_first_of("([") != 0) continue;
    cells[n - 1] += " " + cells[n];
    cells.erase(cells.begin() + std::ptrdiff_t(n));
  }
}

/// NumPy and gnuplot put the header in a comment, just above the first row.
std::optional<Record> header_in_comment(std::string_view text, int line, char delimiter,
                                        std::size_t columns) {
  const std::vector<std::string_view> lines = split(text, '\n');
  if (line < 1 || !lines.at(line - 1).starts_with("# ")) return std::nullopt;
  const std::string_view comment = lines[line - 1].substr(2);
  std::vector<Record> read = leading_records(comment, delimiter);
  if (read.empty() || std::ranges::count(comment, '"') % 2 != 0) return std::nullopt;
  if (delimiter == ' ') join_units(read[0].cells);
  if (read[0].cells.size() != columns) return std::nullopt;
  return Record{line, read[0].cells};
}

bool is_row_of_units(const Record& row) {
  const auto is_unit = [](const std::string& cell) {
    return cell.empty() || cell.find_first_of("([") == 0 ||
           is_listed(replace_all(lower_case(cell), ".", ""),
                     "- 1 au px pixel pixels frame frames") ||
           ((vet_unit(cell) || (cell.size() > 1 && vet_unit(lower_case(cell)))) && cell != "d" &&
            cell != "h");
  };
  return is_unit(row.cells.front()) &&
         2 * std::ranges::count_if(row.cells, is_unit) >= std::ssize(row.cells);
}

/// The header is the last record above the rows. But if that holds units, or is narrower than both
/// the table and the record above it, its cells are added to that record's as units.
std::optional<Record> header_among(std::span<const Record> above, std::size_t columns,
                                   char delimiter) {
  if (above.empty()) return std::nullopt;
  Record header = above.back();
  const std::size_t width_above = above.size() > 1 ? above[above.size() - 2].cells.size() : 0;
  const bool is_narrow =
      delimiter != ' ' && width_above == columns && header.cells.size() < columns;
  if (is_narrow || (is_row_of_units(header) && width_above >= header.cells.size())) {
    const Record units = std::exchange(header, above[above.size() - 2]);
    for (std::size_t n = 0; n < units.cells.size(); ++n) {
      const std::string& unit = units.cells[n];
      if (unit.empty() || unit == "-" || unit == "1") continue;
      header.cells[n] += unit.find_first_of("([") == 0 ? " " + unit : " (" + unit + ")";
    }
  } else if (delimiter == ' ') {
    join_units(header.cells);
  }
  return header;
}

/// pandas numbers the columns of a frame that has no names. A curve could also start with
/// 0, 1, but its next point would then lie further on and have a similar value.
bool could_be_column_numbers(std::span<const Record> rows) {
  const std::vector<std::string>& cells = rows[0].cells;
  for (std::size_t n = 0; n < cells.size(); ++n) {
    if (cells[n] != std::to_string(n)) return false;
  }
  if (cells.size() != 2 || rows.size() < 2) return cells.size() > 2;
  const auto next = [&](std::size_t n) {
    const std::string cell =
        n < rows[1].cells.size() ? replace_all(rows[1].cells[n], ",", ".") : "";
    double value = NAN;
    std::from_chars(cell.data(), cell.data() + cell.size(), value);  // A failure leaves the NaN.
    return value;
  };
  return !(next(0) > 0 && std::abs(next(1) - 1) < 0.25);
}

/// R writes no heading over the names of its rows.
void head_row_names(Record& header, std::span<const Record> rows) {
  const bool has_names = is_text(rows[0].cells[0]) ||
                         (rows.size() > 1 && rows[0].cells[0] == "1" && rows[1].cells[0] == "2");
  if (has_names && header.cells.size() > 1 && header.cells.size() + 1 == rows[0].cells.size())
    header.cells.emplace(header.cells.begin());
}

/// `text` is that of a file, and is empty for a table in memory.
DataLayout layout_of(const Sample& sample, std::string_view text, const TableOrigin& origin) {
  const std::size_t first = sample.first_row();
  if (first == sample.records.size())
    refuse_at(origin.at(origin.is_file ? 1 : TableOrigin::no_line),
              "this table has no rows of numbers. Save one with a row for each point, as CSV.");
  const std::span above = std::span(sample.records).first(first);
  const std::span rows = std::span(sample.records).subspan(first);
  std::size_t columns = 0;
  for (const Record& row : rows) columns = std::max(columns, row.cells.size());

  std::optional<Record> header = header_among(above, columns, sample.delimiter);
  if (!header && origin.is_file)
    header = header_in_comment(text, rows[0].line - 1, sample.delimiter, columns);
  if (header && header->cells.size() == 1 && columns > 1) {
    if (origin.is_file && sample.delimiter == ',' && columns == 2 &&
        text.find('.', text.find(rows[0].cells[0] + ",")) == std::string::npos)
      refuse_at(origin.at(header->line),
                "this could head one column with decimal commas, or two without. Write decimal "
                "points, or name both columns.");
    header.reset();  // It is a title.
  }
  if (header) head_row_names(*header, rows);
  if (!header && could_be_column_numbers(rows))
    refuse_at(origin.at(rows[0].line),
              "this row could be a point, or number the columns as pandas does. Name the columns: "
              "above it, or in its place.");
  if (header && sample.delimiter == ' ' && header->cells.size() != columns)
    refuse_at(origin.at(header->line),
              "spaces divide the numbers, but these headings do not match them. Divide the columns "
              "with commas or tabs.");
  DataLayout layout{sample.delimiter, header, {}, header ? header->line + 1 : 0};
  for (const Record& record : above) {
    if (header && record.line < header->line) layout.groups = record.cells;
    layout.first_line = record.line + 1;
  }
  return layout;
}

}  // namespace

DataLayout find_layout(std::string_view text, const std::string& name) {
  Sample best(leading_records(text, ' '), ' ');
  for (const char delimiter : delimiters) {
    if (Sample sample(leading_records(text, delimiter), delimiter); sample.score >= best.score)
      best = std::move(sample);
  }
  return layout_of(best, text, {name});
}

DataLayout find_layout(const InputTable& table) {
  return layout_of({table.leading_records(), ','}, {}, table.origin());
}

}  // namespace filapol

#include "io/input/data_layout.h"

#include <algorithm>
#include <charconv>
#include <span>
#include <utility>

#include <fmt/format.h>

#include "io/base/text.h"
#include "io/input/quantity.h"
#include "io/input/table_body.h"
#include "model/errors.h"

namespace filapol {
namespace {

bool is_number(const std::string& cell) {
  return !is_missing_value(cell) && QuantityReader::is_quantity(cell);
}
bool is_text(const std::string& cell) {
  return !is_missing_value(cell) && !QuantityReader::is_quantity(cell);
}

/// Such as 00:01:05.
bool is_clock_time(std::string_view cell) {
  return cell.find(':') != std::string_view::npos &&
         cell.find_first_not_of("0123456789:.") == std::string_view::npos;
}

/// The start of a table, as one delimiter divides it.
struct Sample {
  char delimiter;
  std::vector<Record> records;
  std::vector<RecordReader> places;  ///< of each
  std::vector<int> votes;  ///< by column: numbers less words, in the rows that have numbers
  int score = 0;

  Sample(std::string_view text, char mark) : delimiter(mark) {
    RecordReader reader(text, delimiter);
    try {
      while (std::ssize(records) < 3 * most_title_lines) {
        places.push_back(reader);
        std::optional<Record> record = reader.next();
        if (!record) break;
        count(records.emplace_back(std::move(*record)));
      }
    } catch (const InputError&) {
      return;  // not with this delimiter, or else the rows will show it again
    }
  }

  void count(const Record& record) {
    if (std::ranges::none_of(record.cells, is_number)) return;
    votes.resize(std::max(votes.size(), record.cells.size()));
    for (std::size_t n = 0; n < record.cells.size(); ++n) {
      const int vote = is_text(record.cells[n]) ? -1 : record.cells[n].empty() ? 0 : 1;
      votes[n] += vote;
      // A label costs little. What is left of a number that was cut in the wrong place costs more.
      const bool is_scrap =
          vote < 0 && is_digit(record.cells[n].front()) && !is_clock_time(record.cells[n]);
      score += vote > 0 || is_scrap ? vote : 0;
    }
  }

  /// That of the first row which has a number where the rows start theirs.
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
    if (std::ranges::any_of(cells, is_text)) {
      const bool is_fraction = cells.back().find_first_of(".,") != std::string::npos;
      return cells.size() > 1 && is_number(cells.back()) &&
             ((cells.size() <= 3 && is_fraction) ||
              (n > 0 && records[n - 1].cells.size() >= cells.size()));
    }
    // Without any words, it is a header only if it numbers the columns.
    const auto counts_from = [&](std::size_t start) {
      for (std::size_t k = 1; k < cells.size(); ++k) {
        if (cells[k] != std::to_string(start + k - 1)) return false;
      }
      return cells.size() > 1 && cells[0].empty();
    };
    return (n > 0 && records[n - 1].cells.size() >= cells.size()) ||
           !(counts_from(0) || counts_from(1));
  }
};

Sample best_sample(std::string_view text) {
  Sample best(text, ' ');
  for (const char delimiter : delimiters) {
    if (Sample sample(text, delimiter); sample.score >= best.score) best = std::move(sample);
  }
  return best;
}

/// NumPy and gnuplot put the header in a comment, just above the first row.
std::optional<Record> header_in_comment(std::string_view text, int line, char delimiter) {
  const std::vector<std::string_view> lines = split(text, '\n');
  if (line < 1 || !lines.at(line - 1).starts_with("# ")) return std::nullopt;
  const std::string_view comment = lines[line - 1].substr(2);
  if (std::ranges::count(comment, '"') % 2 != 0) return std::nullopt;
  std::optional<Record> header = RecordReader(comment, delimiter).next();
  if (header) header->line = line;
  return header;
}

/// Where spaces divide the columns, "x (nm)" is still one heading.
void join_units(std::vector<std::string>& cells) {
  for (std::size_t n = cells.size(); n-- > 1;) {
    if (cells[n].find_first_of("([") != 0) continue;
    cells[n - 1] += " " + cells[n];
    cells.erase(cells.begin() + std::ptrdiff_t(n));
  }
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

/// From the records above the first row. A last one that holds units, or that unlike the one above
/// it is narrower than the table, is joined to the headings above it.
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

/// pandas numbers the columns of a frame that has no names. A curve could start so too, but would
/// then go on from there.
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
    return std::from_chars(cell.data(), cell.data() + cell.size(), value).ec == std::errc{} ? value
                                                                                            : NAN;
  };
  return !(next(0) > 0 && std::abs(next(1) - 1) < 0.25);
}

/// A column may start further down than a sample reaches.
std::size_t widest_row(RecordReader rows, std::size_t widest) {
  try {
    while (const std::optional<Record> row = rows.next())
      widest = std::max(widest, row->cells.size());
  } catch (const InputError&) {
    return widest;  // reading the rows will show it again
  }
  return widest;
}

/// R writes no heading over the names of its rows.
void head_row_names(Record& header, std::span<const Record> rows) {
  const bool has_names = is_text(rows[0].cells[0]) ||
                         (rows.size() > 1 && rows[0].cells[0] == "1" && rows[1].cells[0] == "2");
  if (has_names && header.cells.size() > 1 && header.cells.size() + 1 == rows[0].cells.size())
    header.cells.emplace(header.cells.begin());
}

}  // namespace

bool is_missing_value(std::string_view cell) {
  return cell.empty() ||
         is_listed(lower_case(cell), "nan -nan na n/a #n/a #nv #div/0! null none - -- – —");
}

DataLayout find_layout(std::string_view text, const std::string& name) {
  const auto refusal = [&](int line, std::string_view message) {
    return InputError(fmt::format("{}:{}: {}", name, line, message));
  };
  const Sample sample = best_sample(text);
  const std::size_t first = sample.first_row();
  if (first == sample.records.size())
    throw refusal(1,
                  "this table has no rows of numbers. Save one with a row for each point, as CSV.");
  const std::span rows = std::span(sample.records).subspan(first);
  std::size_t columns = 0;
  for (const Record& row : rows) columns = std::max(columns, row.cells.size());

  std::optional<Record> header =
      header_among(std::span(sample.records).first(first), columns, sample.delimiter);
  if (auto comment = header_in_comment(text, rows[0].line - 1, sample.delimiter);
      comment && !header) {
    if (sample.delimiter == ' ') join_units(comment->cells);
    if (comment->cells.size() == columns) header = comment;
  }
  if (header && header->cells.size() == 1 && columns > 1) {
    if (sample.delimiter == ',' && columns == 2 &&
        text.find('.', text.find(rows[0].cells[0] + ",")) == std::string::npos) {
      throw refusal(header->line,
                    "this could head one column with decimal commas, or two without. Write decimal "
                    "points, or name both columns.");
    }
    header.reset();  // a title
  }
  if (header) head_row_names(*header, rows);
  if (!header && could_be_column_numbers(rows)) {
    throw refusal(rows[0].line,
                  "this row could be a point, or number the columns as pandas does. Name the "
                  "columns: above it, or in its place.");
  }
  if (header && sample.delimiter == ' ' && header->cells.size() != columns) {
    throw refusal(header->line,
                  "spaces divide the numbers, but these headings do not match them. Divide the "
                  "columns with commas or tabs.");
  }
  if (!header) columns = widest_row(sample.places[first], columns);
  std::optional<Record> above;
  for (const Record& record : std::span(sample.records).first(first)) {
    if (header && record.line < header->line) above = record;
  }
  const int last_above = first > 0 ? sample.records[first - 1].line : header ? header->line : 0;
  return {sample.delimiter,
          sample.places[first],
          header ? header->line : rows[0].line,
          header.has_value(),
          header ? header->cells : std::vector<std::string>(columns),
          above,
          last_above + 1};
}

}  // namespace filapol

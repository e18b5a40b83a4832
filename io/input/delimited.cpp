#include "io/input/delimited.h"

#include <algorithm>

#include <fmt/format.h>

#include "model/errors.h"
#include "text/strings.h"

namespace filapol {

std::optional<Record> RecordReader::next() {
  constexpr std::size_t most_cells = 20'000;  // more than a spreadsheet has columns
  while (!rest_.empty()) {
    Record record{line_, {}};
    if (const std::string_view line = rest_.substr(0, rest_.find('\n')); is_comment(line))
      rest_.remove_prefix(line.size());
    for (bool more = true; more;) {
      record.cells.push_back(read_cell());
      more = !rest_.empty() && rest_.front() != '\n';
      rest_.remove_prefix(std::min<std::size_t>(1, rest_.size()));
      if (record.cells.size() > most_cells) {
        throw InputError(
            fmt::format("{}: more than {} columns. Is this the right file?", line_, most_cells));
      }
    }
    ++line_;
    while (!record.cells.empty() && record.cells.back().empty()) record.cells.pop_back();
    if (!record.cells.empty()) return record;
  }
  return std::nullopt;
}

std::string RecordReader::read_cell() {
  std::string cell;
  rest_.remove_prefix(std::min(rest_.find_first_not_of(' '), rest_.size()));
  // Two quoted pieces in a row stand for a quote between them.
  for (bool first = true; rest_.starts_with('"'); first = false) {
    const std::size_t close = rest_.find('"', 1);
    if (close == std::string_view::npos) {
      throw InputError(
          fmt::format("{}: a quote opens here and never closes. Close or remove it.", line_));
    }
    const std::string_view piece = rest_.substr(1, close - 1);
    cell.append(first ? "" : "\"").append(piece);
    line_ += int(std::ranges::count(piece, '\n'));
    rest_.remove_prefix(close + 1);
  }
  const std::array ends{delimiter_, '\n'};
  const std::size_t length =
      std::min(rest_.find_first_of(ends.data(), 0, ends.size()), rest_.size());
  cell.append(rest_.substr(0, length));
  rest_.remove_prefix(length);
  return std::string(trimmed(replace_all(std::move(cell), "\u00A0", " ")));
}

std::vector<Record> leading_records(std::string_view text, char delimiter) {
  std::vector<Record> records;
  RecordReader reader(text, delimiter);
  try {
    for (std::optional<Record> next;
         records.size() < most_leading_records && (next = reader.next());)
      records.push_back(std::move(*next));
  } catch (const InputError&) {
    return records;  // If this delimiter is chosen, reading the rows reports the fault.
  }
  return records;
}

}  // namespace filapol

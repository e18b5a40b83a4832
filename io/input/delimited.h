#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace filapol {

/// The first stands for no delimiter at all, since a single column may have decimal commas.
inline constexpr std::array delimiters{'\n', ',', ';', '\t', '|'};

/// A table's header and layout are looked for in this many records at its start.
inline constexpr std::size_t most_leading_records = 150;

struct Record {
  int line{};  ///< on which it starts
  std::vector<std::string> cells;
};

inline bool is_comment(std::string_view line) { return line.starts_with("# ") || line == "#"; }

/// Reads delimited text one record at a time. A cell may be quoted as spreadsheets do it. Cells are
/// trimmed. Comments, empty records, and empty cells at the end of a record are dropped.
class RecordReader {
 public:
  RecordReader(std::string_view text, char delimiter) : rest_(text), delimiter_(delimiter) {}

  /// Throws InputError, which starts with the line number, for an unclosed quote or too many cells.
  std::optional<Record> next();

 private:
  std::string read_cell();

  std::string_view rest_;
  char delimiter_;
  int line_ = 1;
};

/// The records at the start of a text, as far as they can be read with this delimiter.
std::vector<Record> leading_records(std::string_view text, char delimiter);

}  // namespace filapol

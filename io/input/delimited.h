#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace filapol {

struct Record {
  int line{};  ///< on which it starts
  std::vector<std::string> cells;
};

/// Reads delimited text one record at a time. A cell may be quoted as spreadsheets do it. Cells
/// come trimmed. Empty cells at the end, empty records, and lines that are "#" or start with "# "
/// are dropped.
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

}  // namespace filapol

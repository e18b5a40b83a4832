#pragma once

#include <array>
#include <filesystem>
#include <functional>

#include "io/base/input_files.h"
#include "io/input/delimited.h"
#include "model/warnings.h"

// What all tables share, whether they hold the points of a sweep or measurements.

namespace filapol {

/// The first is no delimiter at all: a single column may have decimal commas.
inline constexpr std::array delimiters{'\n', ',', ';', '\t', '|'};

inline constexpr int most_title_lines = 50;

/// Hands `parse` the decoded text of a file, and its name for messages. An InputError that it
/// throws then also tells of an encoding that had to be assumed.
void with_table_text(const std::filesystem::path& path, const InputFiles& files, Warnings& warnings,
                     const std::function<void(const std::string&, const std::string&)>& parse);

/// The rows below a header. Its errors and warnings start with the name and a line number.
class TableBody {
 public:
  TableBody(std::string name, RecordReader rows, std::size_t columns, char delimiter,
            Warnings& warnings)
      : name_(std::move(name)),
        rows_(rows),
        columns_(columns),
        delimiter_(delimiter),
        warnings_(warnings) {}

  [[nodiscard]] std::string origin(int line) const;
  [[noreturn]] void refuse(int line, std::string_view message) const;
  void warn(const char* code, int line, std::string_view message) const;

  [[nodiscard]] std::optional<Record> next_row(RecordReader& reader) const;
  void start_at(RecordReader rows) { rows_ = rows; }
  /// Each has a cell for every column.
  void for_each_row(const std::function<void(Record&)>& visit) const;

  /// A mark is the decimal one if some number shows that it is.
  void find_decimal_mark(const std::function<bool(std::size_t)>& holds_numbers);
  /// The cell with a point for that mark. Refuses one that could be read in two ways.
  [[nodiscard]] std::string with_decimal_point(std::string_view column, const std::string& cell,
                                               int line) const;

 private:
  std::string name_;
  RecordReader rows_;
  std::size_t columns_;
  char delimiter_;
  Warnings& warnings_;
  bool decimal_comma_ = false;
  bool decimal_point_ = false;
};

}  // namespace filapol

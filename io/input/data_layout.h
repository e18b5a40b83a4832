#pragma once

#include "io/input/delimited.h"

namespace filapol {

/// Where the numbers of a table stand, and what is written above them.
struct DataLayout {
  char delimiter{};
  RecordReader rows;  ///< placed at the first
  int line{};         ///< of the header, or else of that row
  bool has_header{};
  std::vector<std::string> headings;  ///< one for each column, even without a header
  std::optional<Record> above;        ///< the record just above the header, if any
  int body_line{};                    ///< the first below all titles and headings
};

/// The text must outlive the layout. Throws InputError, which starts with `name` and a line.
DataLayout find_layout(std::string_view text, const std::string& name);

/// Whether a cell is empty, or says NaN, NA or the like.
bool is_missing_value(std::string_view cell);

}  // namespace filapol

#pragma once

#include "io/input/input_table.h"

// A table of measurements may lack a header, so its rows are found by where the numbers stand.

namespace filapol {

struct DataLayout {
  char delimiter{};
  std::optional<Record> header;     ///< with the units from a row of units
  std::vector<std::string> groups;  ///< the cells of the record just above the header, if any
  int first_line{};                 ///< the first line below all titles and headings
};

/// The layout of a file. Throws InputError, which starts with `name` and a line.
DataLayout find_layout(std::string_view text, const std::string& name);

/// The layout of a table in memory, whose first rows may hold titles, headings or units.
DataLayout find_layout(const InputTable& table);

}  // namespace filapol

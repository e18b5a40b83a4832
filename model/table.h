#pragma once

#include <string>
#include <vector>

namespace filapol {

/// Columns of equal length, in memory.
struct Table {
  /// It holds numbers, with NaN for an empty cell, or else texts.
  struct Column {
    std::string name;
    std::vector<double> numbers;
    std::vector<std::string> texts;
    std::string unit;
  };
  std::vector<Column> columns;
};

}  // namespace filapol

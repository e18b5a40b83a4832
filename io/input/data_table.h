#pragma once

#include <variant>

#include "io/input/data_layout.h"

namespace filapol {

/// A heading, or a number from 1.
using ColumnName = std::variant<std::string, std::int64_t>;

/// A table of measurements, with at least one row. Rows that sum up the others are left out.
class DataTable : public InputTable {
 public:
  /// From the text of a file, which must outlive the table.
  DataTable(std::string_view text, const DataLayout& layout, std::string name,
            QuantityReader& quantities, Warnings& warnings);
  DataTable(Table table, std::string argument, QuantityReader& quantities, Warnings& warnings);

  /// The place of each row, counted from 0, if the empty rows among them count too. Warns of empty
  /// lines that could be rows or mere spacing.
  [[nodiscard]] std::vector<double> count_rows() const;

  /// What stands above the column's heading, which may be nothing.
  [[nodiscard]] const std::string& group(std::size_t column) const { return groups_.at(column); }
  /// A column's name in messages: "'Mean1'" or "column 4".
  [[nodiscard]] std::string describe(std::size_t column) const;
  /// A sentence that lists the columns with their numbers.
  [[nodiscard]] std::string describe_all() const;
  [[nodiscard]] bool is_empty(std::size_t column) const { return texts(column, 1).empty(); }
  [[nodiscard]] bool is_in_percent(std::size_t column) const;
  /// Whether a column has at least as many numbers as words. One that only says "NaN" does.
  [[nodiscard]] bool holds_numbers(std::size_t column) const { return holds_numbers_.at(column); }
  [[nodiscard]] bool holds_units(std::size_t column, const Kind& kind) const;
  /// The different texts in a column, without the missing values.
  [[nodiscard]] std::set<std::string> words(std::size_t column) const;
  /// The first row that has a value in this column, which must have one.
  [[nodiscard]] std::size_t first_filled_row(std::size_t column) const;
  /// The column that a user has named at `named_at`.
  [[nodiscard]] std::size_t find(const ColumnName& name, std::string_view named_at) const;

  /// A number for each row, with NaN for a missing value. Bare numbers are in `unit`, or else in
  /// the unit that the column `units` gives for their row.
  [[nodiscard]] std::vector<double> numbers(std::size_t column, const Kind& kind = kind::number,
                                            std::string unit = {},
                                            std::optional<std::size_t> units = {}) const;

 private:
  void apply(const DataLayout& layout);
  void classify_columns();
  [[nodiscard]] std::size_t rows_above_summary() const;

  std::string_view text_;
  int first_line_ = 0;
  std::vector<std::string> groups_;
  std::vector<bool> holds_numbers_;
};

}  // namespace filapol

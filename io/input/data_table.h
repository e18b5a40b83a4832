#pragma once

#include <variant>

#include "io/input/quantity.h"
#include "io/input/table_body.h"

namespace filapol {

/// A heading, or a number from 1.
using ColumnName = std::variant<std::string, std::int64_t>;

/// A table of measurements. Unlike the points of a sweep it may lack a header, and so is found by
/// where its numbers stand. Every failure is an InputError with a file and a line.
class DataTable {
 public:
  /// The text and the other references must outlive it.
  DataTable(std::string_view text, const std::string& name, QuantityReader& quantities,
            Warnings& warnings);

  [[nodiscard]] const TableBody& body() const { return *body_; }
  /// Without a header, that of the first row.
  [[nodiscard]] int header_line() const { return header_line_; }
  /// The lines above the first row, from line 1.
  [[nodiscard]] const std::vector<std::string_view>& preamble() const { return preamble_; }
  [[nodiscard]] const std::vector<Record>& rows() const { return rows_; }

  [[nodiscard]] std::size_t columns() const { return headings_.size(); }
  [[nodiscard]] bool has_header() const { return has_header_; }
  /// With the unit from a row of units. It may be empty.
  [[nodiscard]] const std::string& heading(std::size_t column) const {
    return headings_.at(column);
  }
  /// For messages: "'Mean1'" or "column 4".
  [[nodiscard]] std::string describe(std::size_t column) const;
  /// For messages: all columns, with their numbers.
  [[nodiscard]] std::string describe_all() const;
  /// All but those of labels.
  [[nodiscard]] std::vector<std::size_t> columns_of_numbers() const;
  /// `origin` is where the name was written.
  [[nodiscard]] std::size_t find(const ColumnName& name, std::string_view origin) const;

  /// One for each row, and NaN for a cell that is empty or says that it has no value.
  [[nodiscard]] std::vector<double> numbers(std::size_t column, const Kind& kind = kind::number,
                                            std::string_view bare_unit = {}) const;

 private:
  void drop_summary_rows();

  QuantityReader& quantities_;
  std::optional<TableBody> body_;
  int header_line_{};
  bool has_header_{};
  std::vector<std::string_view> preamble_;
  std::vector<std::string> headings_;
  std::vector<bool> holds_numbers_;
  std::vector<Record> rows_;
};

}  // namespace filapol

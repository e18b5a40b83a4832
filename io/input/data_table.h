#pragma once

#include <map>
#include <set>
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
  /// The titles and comments, which are not read, by line.
  [[nodiscard]] std::map<int, std::string_view> unread_lines() const;
  [[nodiscard]] const std::vector<Record>& rows() const { return rows_; }
  /// The place of each row, counted from 0, if the empty ones among them count too. Warns of empty
  /// lines that could be rows or mere spacing.
  [[nodiscard]] std::vector<double> count_rows() const;

  [[nodiscard]] std::size_t columns() const { return headings_.size(); }
  [[nodiscard]] bool has_header() const { return has_header_; }
  /// With the unit from a row of units. It may be empty.
  [[nodiscard]] const std::string& heading(std::size_t column) const {
    return headings_.at(column);
  }
  /// What stands over its heading, in the line above the header. It may be empty.
  [[nodiscard]] const std::string& group(std::size_t column) const { return groups_.at(column); }
  /// For messages: "'Mean1'" or "column 4".
  [[nodiscard]] std::string describe(std::size_t column) const;
  /// For messages: all columns, with their numbers.
  [[nodiscard]] std::string describe_all() const;
  [[nodiscard]] bool is_empty(std::size_t column) const;
  /// Rather than words. A column of nothing but NaN does.
  [[nodiscard]] bool holds_numbers(std::size_t column) const { return holds_numbers_.at(column); }
  [[nodiscard]] bool holds_units(std::size_t column, const Kind& kind) const;
  /// The different texts that it has, missing values aside.
  [[nodiscard]] std::set<std::string> texts(std::size_t column) const;
  /// The first that has a value in this column, which must have one.
  [[nodiscard]] const Record& first_row_of(std::size_t column) const;
  /// `origin` is where the name was written.
  [[nodiscard]] std::size_t find(const ColumnName& name, std::string_view origin) const;

  /// One for each row, and NaN for a cell that is empty or says that it has no value.
  [[nodiscard]] std::vector<double> numbers(std::size_t column, const Kind& kind = kind::number,
                                            std::string_view bare_unit = {}) const;
  /// The same, with the unit of each row from another column.
  [[nodiscard]] std::vector<double> numbers(std::size_t column, const Kind& kind,
                                            std::size_t units) const;

 private:
  void drop_summary_rows();
  [[nodiscard]] double number(const Record& row, std::size_t column, const Kind& kind,
                              std::string_view bare_unit) const;

  QuantityReader& quantities_;
  std::optional<TableBody> body_;
  int header_line_{}, body_line_{};
  bool has_header_{};
  std::vector<std::string_view> lines_;
  std::vector<std::string> headings_, groups_;
  std::vector<bool> holds_numbers_;
  std::vector<Record> rows_;
};

}  // namespace filapol

#pragma once

#include <functional>
#include <map>
#include <set>

#include "io/input/delimited.h"
#include "io/input/input_files.h"
#include "io/input/quantity.h"
#include "io/input/refusal.h"
#include "model/fit_input.h"
#include "model/table.h"

namespace filapol {

/// Whether a cell is empty, or says NaN, NA or the like.
bool is_missing_value(std::string_view cell);

/// The copy of a table in memory for a result's folder. It has a header if any column has a name.
std::string table_as_csv(const Table& table);

/// Calls `parse` with the decoded text of a file, and its name for messages. If an encoding had to
/// be assumed, an InputError from `parse` also says that.
void with_table_text(const std::filesystem::path& path, const InputFiles& files, Warnings& warnings,
                     const std::function<void(const std::string&, const std::string&)>& parse);

/// The cells of a table of points or of data. A file's cells are all texts. The columns of a table
/// in memory hold texts or numbers, as they were given.
class InputTable {
 public:
  /// The rows of a file from `first_line` on. Their header is set afterwards.
  InputTable(std::string_view text, char delimiter, int first_line, std::string name,
             QuantityReader& quantities, Warnings& warnings);
  /// A table that a program has passed as `argument`. The names of its columns are its header.
  InputTable(Table table, std::string argument, QuantityReader& quantities, Warnings& warnings);

  /// Gives the columns these headings, or none. Rows above `first_line` are dropped.
  void set_header(const std::optional<Record>& header, int first_line);
  /// Throws InputError for a row that has more cells than the header.
  void require_width(std::size_t width) const;
  /// Keeps the rows from `first` to `end` − 1.
  void keep_rows(std::size_t first, std::size_t end);
  /// Finds out from the columns that hold numbers whether a comma or a point marks decimals.
  void find_decimal_mark(const std::function<bool(std::size_t)>& holds_numbers);

  [[nodiscard]] const TableOrigin& origin() const { return origin_; }
  [[nodiscard]] QuantityReader& quantities() const { return quantities_; }
  [[nodiscard]] std::size_t rows() const { return lines_.size(); }
  [[nodiscard]] std::size_t columns() const { return columns_.size(); }
  [[nodiscard]] int line(std::size_t row) const { return lines_.at(row); }
  [[nodiscard]] bool has_header() const { return has_header_; }
  /// Where messages about whole columns point. In a file without a header, that is the first row.
  [[nodiscard]] int header_line() const { return header_line_; }
  [[nodiscard]] const std::string& heading(std::size_t n) const { return columns_.at(n).name; }
  /// The titles above the header and the comments, by line. They are not read as cells.
  [[nodiscard]] const std::map<int, std::string>& remarks() const { return remarks_; }
  /// The header and the first rows, for finding a header among the rows of a table in memory.
  [[nodiscard]] std::vector<Record> leading_records() const;

  /// Whether a program has given this column as numbers.
  [[nodiscard]] bool is_numeric(std::size_t n) const { return !columns_[n].numbers.empty(); }
  /// A cell without the spaces around it, with a number written out. It is empty for NaN and below
  /// the last row.
  [[nodiscard]] std::string text(std::size_t row, std::size_t column) const;
  /// Up to `most` of the different texts in a column, not counting the empty one.
  [[nodiscard]] std::set<std::string> texts(std::size_t column, std::size_t most) const;
  /// A cell of a numeric column, converted from `unit` to the kind's own. For a cell of text, or a
  /// unit that does not fit, the result is empty, and the caller reads `with_decimal_point`.
  [[nodiscard]] std::optional<double> given_number(std::size_t row, std::size_t column,
                                                   const Kind& kind, std::string_view unit) const;
  /// A cell's text with a point for its decimal mark. If the mark could also separate thousands,
  /// this throws InputError, in which the column is called `what`.
  [[nodiscard]] std::string with_decimal_point(std::size_t row, std::size_t column,
                                               std::string_view what) const;

  template <class... Args>
  [[noreturn]] void refuse(int line, fmt::format_string<Args...> message, Args&&... args) const {
    refuse_at(origin_.at(line), message, std::forward<Args>(args)...);
  }
  template <class... Args>
  void warn(const char* code, int line, fmt::format_string<Args...> message, Args&&... args) const {
    warnings_.push_back(
        {code, origin_.at(line) + ": " + fmt::format(message, std::forward<Args>(args)...)});
  }

 private:
  void add_line(int line);

  TableOrigin origin_;
  QuantityReader& quantities_;
  Warnings& warnings_;
  mutable UnitConverter converter_;
  std::vector<Table::Column> columns_;
  std::vector<int> lines_;
  std::map<int, std::string> remarks_;
  int header_line_ = TableOrigin::no_line;
  bool has_header_ = false;
  char delimiter_ = ',';
  bool decimal_comma_ = false;
  bool decimal_point_ = false;
};

}  // namespace filapol

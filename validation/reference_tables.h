#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "model/cell.h"

namespace filapol {

/// A row of a table in validation/reference.
struct ReferenceRow {
  std::string name;  ///< the text of the first column
  std::map<std::string, double, std::less<>> numbers;
  std::map<std::string, std::string, std::less<>> texts;  ///< the columns that do not hold numbers
  Shape shape = Shape::dish;

  [[nodiscard]] double at(std::string_view column) const;
  /// The row's cell, for a table that has a column for each of the paper's parameters.
  [[nodiscard]] Parameters parameters() const;
  /// The shipped case that the row names, with any changes in the column "set", such as D_B=inf,
  /// and any "protein" that is observed.
  [[nodiscard]] Cell network_cell() const;
  /// That of the column "value", with the rounding of both: ten digits of it, and one of this.
  [[nodiscard]] double uncertainty() const;
  /// Those observables that the table has a column for.
  [[nodiscard]] Values observables() const;
};

/// The rows of a table such as "steady.csv". The tables are compiled into the program.
std::vector<ReferenceRow> reference_table(std::string_view file_name);

/// The given times and those of a table, in increasing order and each once.
std::vector<double> with_times_of(const std::vector<ReferenceRow>& table,
                                  std::vector<double> times);

/// A row of steady.csv, or of rod.csv.
ReferenceRow reference_case(std::string_view name, Shape shape = Shape::dish);

}  // namespace filapol

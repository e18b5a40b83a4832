#pragma once

#include "io/input/data_columns.h"

namespace filapol {

/// The positions or times of a table, in µm or s, one for each row. Without a column, the rows are
/// counted. Adds a sentence that says where they come from. A column that gives their unit is no
/// longer among those that are `unread`.
std::vector<double> read_positions(const DataTable& table, const Recipe& recipe, Roles& roles,
                                   QuantityReader& quantities, std::vector<std::string>& steps);

/// Between neighbours, NaN aside.
std::vector<double> differences(std::vector<double> values);

}  // namespace filapol

#pragma once

#include "io/input/measurement.h"

namespace filapol {

/// The positions or times of a table, in µm or s, one for each row. Without a column, the rows are
/// counted. Adds a sentence that says where they come from.
std::vector<double> read_positions(const DataTable& table, const Recipe& recipe,
                                   std::optional<std::size_t> column, QuantityReader& quantities,
                                   std::vector<std::string>& steps);

/// Between neighbours, NaN aside.
std::vector<double> differences(std::vector<double> values);

}  // namespace filapol

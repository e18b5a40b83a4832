#pragma once

#include "io/input/data_columns.h"

namespace filapol {

/// The rows of a table that have all their numbers, in its order. `positions` has one for each row.
/// What is skipped is counted and told in the measurement.
std::vector<Reading> collect_readings(const DataTable& table, const Recipe& recipe,
                                      const Roles& roles, std::span<const double> positions,
                                      Measurement& measurement);

}  // namespace filapol

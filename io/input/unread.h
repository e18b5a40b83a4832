#pragma once

#include "io/input/data_columns.h"

// Nothing in a table is passed over in silence.

namespace filapol {

/// Throws InputError if a column of labels divides the rows into several curves, as the names of
/// two strains do, unless `columns` has said to leave it out. Warns if the rows are several curves
/// all the same. `positions` has one for each row.
void require_one_curve(const DataTable& table, const Recipe& recipe, const Roles& roles,
                       std::span<const double> positions);

/// A sentence that lists the columns and lines which are not read, or nothing if there are none.
std::string describe_unread(const DataTable& table, const Roles& roles);

}  // namespace filapol

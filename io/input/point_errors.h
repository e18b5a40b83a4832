#pragma once

#include "io/input/data_columns.h"

namespace filapol {

/// Gives a measurement the standard error of each reading: from the spread of its cells, or from
/// the column of errors, or none. Throws InputError for an error that cannot weight a point, and
/// warns of a lone one that is tiny.
void add_errors(Measurement& measurement, std::span<const Reading> readings, const DataTable& table,
                const Recipe& recipe, const Roles& roles);

}  // namespace filapol

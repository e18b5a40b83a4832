#pragma once

#include "io/store/tidy_table.h"

// The tables that have a row for each point.

namespace filapol {

/// Of a table with a row for each point. `leading` comes after the varied keys.
std::vector<Column> point_columns(const Listing& points, std::vector<Column> leading = {});

/// Of sweep.csv and optimum.csv.
std::vector<Column> sweep_columns(const Json& summary, const Listing& points);
std::vector<Column> optimum_columns(const Json& summary, const Listing& points);

}  // namespace filapol

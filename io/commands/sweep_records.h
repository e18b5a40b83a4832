#pragma once

#include "io/store/tidy_table.h"
#include "studies/sweep.h"

// A sweep as its results describe it.

namespace filapol {

/// What is varied, what is held, and a digest of the values, by which --resume knows its sweep.
Json sweep_settings(const Specification& base, const Design& design);

/// An entry of the listing "points".
Json point_record(const Design& design, std::size_t point, const SweepPoint& found);

/// How many points are not ok, and the reasons of the first few.
Json list_failures(const Listing& points);

/// Of sweep.csv.
std::vector<Column> sweep_columns(const Design& design, const Listing& points);

}  // namespace filapol

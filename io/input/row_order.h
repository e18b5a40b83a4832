#pragma once

#include "io/input/measurement.h"

// From the order of a table's rows to that of their positions.

namespace filapol {

/// How many readings are among the first rows of the table, if `prebleach` counts those.
std::optional<std::size_t> stated_frames_before(std::span<const Reading> readings,
                                                const Recipe& recipe);

/// Some microscopes start their clock again after the bleach. The frames before it are then moved
/// back, to end one of their intervals before the new zero, and a sentence says so.
void join_clocks(std::span<Reading> readings, const Recipe& recipe,
                 std::vector<std::string>& steps);

/// Warns if that mixes the rows of several curves.
void sort_by_position(std::span<Reading> readings, const TableBody& table, const Recipe& recipe);

}  // namespace filapol

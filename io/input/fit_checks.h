#pragma once

#include <span>

#include "io/input/data_keys.h"

// What can be checked only once all of a fit has been read. Each takes the keys of the
// [[data]] from which each data set has come, and throws InputError.

namespace filapol {

/// Refuses a free or assumed key that no data set depends on. Warns of a cell that takes a key
/// from the case, although a condition fits it.
void require_keys_in_use(const FitProblem& problem, std::span<const DataKeys> keys,
                         Warnings& warnings);

/// `table_ends` has the place to which a message about the length of each table points.
void require_enough_points(const FitProblem& problem, std::span<const std::string> table_ends);

}  // namespace filapol

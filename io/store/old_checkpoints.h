#pragma once

#include "studies/any_report.h"
#include "studies/checkpoint.h"

namespace filapol {

/// Up to format 5, a checkpoint held its state as one array of numbers. This fills in the kind of
/// state that `state` has, and throws if the array is too short for that.
void read_old_state(std::span<const double> numbers, const AnyReport& outline, Checkpoint& state);

}  // namespace filapol

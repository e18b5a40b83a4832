#pragma once

#include "io/commands/base/front.h"
#include "studies/base/target.h"

// --target and --adjust, for `solve` and `sweep`.

namespace filapol {

/// Also adds it to the settings of the run.
std::optional<Target> read_target(const TargetOptions& options, Front& front, Json& settings);

Json encode_target(const Target& target, Adjusted adjusted);

/// If the points of a sweep meet their target on slopes of both signs.
Warnings branch_warnings(const Listing& points);

}  // namespace filapol

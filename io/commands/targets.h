#pragma once

#include "io/commands/commands.h"
#include "studies/target.h"

// --target and --adjust, for `solve` and `sweep`.

namespace filapol {

/// Also adds it to the settings of the run.
std::optional<Target> read_target(const TargetOptions& options, Front& front, Json& settings);

Json encode_target(const Target& target, Estimate adjusted);

}  // namespace filapol

#pragma once

#include "io/commands/base/front.h"

namespace filapol {

/// The command `solve`. The others are in commands.h.
void execute(const Case& problem, const SolveOptions& options, Front& front);

}  // namespace filapol

#pragma once

#include <vector>

#include "io/commands/commands.h"
#include "validation/checks.h"

namespace filapol {

struct Validation {
  Json summary;  ///< the keys passed, checks and claims
  std::vector<Gallery> galleries;
};

/// Runs every check, and recomputes the paper. `announce` hears of each stage as it starts.
Validation validate(const Subject& subject, bool quick,
                    const std::function<void(std::string_view)>& announce);

/// The command: the same, of this very build.
void execute(const ValidateOptions& options, Front& front);

}  // namespace filapol

#pragma once

#include <vector>

#include "studies/validate.h"
#include "validation/checks.h"

namespace filapol {

/// Runs every check on this very build, and recomputes the paper.
ValidateReport study(const ValidateRequest& request, Context& context);

}  // namespace filapol

#pragma once

#include <vector>

#include "io/report/report.h"
#include "io/store/summary.h"
#include "validation/checks.h"

namespace filapol {

struct Validation {
  Json summary;  ///< the keys passed, checks and claims
  std::vector<Gallery> galleries;
};

/// Runs every check, and recomputes the paper. `announce` hears of each stage as it starts.
Validation validate(const Subject& subject, bool quick,
                    const std::function<void(std::string_view)>& announce);

}  // namespace filapol

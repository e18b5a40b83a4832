#pragma once

#include "model/figure.h"
#include "studies/report.h"

// The checks of this build, and the paper recomputed. The study itself is in validation/.

namespace filapol {

struct ValidateRequest {
  bool quick = false;
  std::optional<int> threads;
};

struct ValidateReport : Report {
  struct Check {
    std::string name, criterion, measured, verdict;
    FILAPOL_FIELDS(name, criterion, measured, verdict)
  };
  struct Claim {
    std::string claim, found, verdict;
    FILAPOL_FIELDS(claim, found, verdict)
  };

  static constexpr std::string_view command = "validate";
  struct Settings {
    bool quick{};
    FILAPOL_FIELDS(quick)
  } settings;
  bool passed = true;
  std::vector<Check> checks;
  std::vector<Claim> claims;
  FILAPOL_FIELDS(passed, checks, claims)

  std::vector<Gallery> galleries;
};

}  // namespace filapol

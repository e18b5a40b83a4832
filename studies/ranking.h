#pragma once

#include "studies/fit.h"

// Rival fits of the same data, by Akaike's information criterion (Burnham & Anderson 2002, Model
// Selection and Multimodel Inference). docs/studies.md has the definitions.

namespace filapol {

struct RankedFit {
  std::string name;
  double chi_square{};
  std::size_t free{};
  double aic{}, delta_aic{};
  bool described{};      ///< it describes all the data
  std::string evidence;  ///< against it: "none", "weak", "moderate" or "strong"; empty for the best
  double overdispersion = 1;  ///< by which its excess in χ² is divided, for those words
  FILAPOL_FIELDS(name, chi_square, free, aic, delta_aic, described, if_set(evidence),
                 overdispersion)
};

struct Ranking {
  std::vector<RankedFit> fits;  ///< the best first
  std::string verdict;
};

using NamedFit = std::pair<std::string, const FitSummary*>;

/// The data set of a fit that has the same points and errors as this one, or null.
const FittedData* find_same_data(const FitSummary& fit, const FittedData& data);

/// Says how they differ, unless all have been fitted to the same data.
std::optional<std::string> why_not_rankable(std::span<const NamedFit> fits);

Ranking rank(std::span<const NamedFit> fits);

}  // namespace filapol

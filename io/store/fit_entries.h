#pragma once

#include "io/store/summary.h"

// Reading the key "fit" of a summary. docs/fitting.md describes it.

namespace filapol {

/// Something that was fitted, or follows from what was.
struct FitEntry {
  std::string name;  ///< with that of its data set, if it belongs to one
  const Json* entry;
};

/// Such as "k_MB (mutant)".
std::string name_within(std::string_view name, std::string_view data_set);

/// The shared ones, then those of single data sets.
std::vector<FitEntry> fitted_keys(const Json& fit);
/// The blurs, shifts, scales, offsets and mobile fractions that were fitted.
std::vector<FitEntry> fitted_adjustments(const Json& fit);
std::vector<FitEntry> named_entries(const Json& by_name);

/// The value, to as many digits as its interval supports.
std::string format_fitted(double value, const Json& entry);
/// Such as "0.0479 to 0.084". An end that the data do not set stands in brackets.
std::string format_interval(const Json& entry);

/// A row for each point of each data set.
std::string curves_csv(const Json& fit);

}  // namespace filapol

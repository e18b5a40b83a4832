#pragma once

#include "io/store/result_file.h"

// Stored results side by side. Every list has an entry for each result, which is null where that
// has nothing to give. A ratio is to the first result that has a value.

namespace filapol {

struct Compared {
  explicit Compared(const std::filesystem::path& path);

  std::string name;
  StoredResult stored;
  Json cell;  ///< the one that it is about: its summary, or its only point. Else null.
};

/// Adds the keys "results", "differences", "values" and "ratios", and the warnings of all results.
void add_comparison(Json& summary, std::span<const Compared> results);

/// The entries of the listing "matches": one for each place at which two results have a record. A
/// single cell stands beside every point, and rows of tables with like labels are known by those.
std::vector<Json> match_records(std::span<const Compared> results);

/// A row for each value of the summary and of the matches.
std::string comparison_csv(const Json& summary, std::span<const Json> matches);

}  // namespace filapol

#pragma once

#include "io/input/measurement.h"

namespace filapol {

/// What each column of a table is for.
struct Roles {
  std::optional<std::size_t> position;  ///< or else the rows are counted
  std::vector<std::size_t> values;      ///< several for replicates
  std::optional<std::size_t> error, background, whole_cell;
};

/// As the recipe says, or as a table of up to three columns leaves no doubt. Otherwise it asks.
Roles assign_roles(const DataTable& table, const Recipe& recipe);

}  // namespace filapol

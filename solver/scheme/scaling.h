#pragma once

#include <vector>

#include "model/cell.h"

namespace filapol {

/// The unknowns are densities over a scale for each species. Where it can be, that is the density
/// in equilibrium with 1 in the bulk. Without a drive every unknown is then 1, on any mesh.
struct Scaling {
  explicit Scaling(const Cell& cell);

  std::vector<double> densities;
  /// For each reaction that runs both ways, ln of its forward flux over its backward one when every
  /// unknown is 1. In balance, that is the affinity of the cycle which it closes, or else 0.
  std::vector<double> work;
  /// Whether the scales are those of equilibrium, and the equations linear.
  bool in_balance = false;
};

}  // namespace filapol

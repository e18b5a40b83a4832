#pragma once

#include <vector>

#include "model/cell.h"

namespace filapol {

/// The unknowns are densities over a scale for each species. Where it can be, that is the density
/// in equilibrium with 1 in the bulk. Without a drive every unknown is then 1, on any mesh. In a
/// cell that is not of first order, it is the species' typical density.
struct Scaling {
  Scaling() = default;
  explicit Scaling(const Cell& cell);

  /// Scales that are about the steady densities, even under a strong drive. Algebraic multigrid
  /// needs those where it joins several species, since it takes a constant for the null vector.
  static Scaling by_lumped_amounts(const Cell& cell);

  std::vector<double> densities;
  /// For each reaction that runs both ways, ln of its forward flux over its backward one when every
  /// unknown and every law is 1. In balance, that is the affinity of the cycle which it closes, or
  /// else 0.
  std::vector<double> work;
  /// Whether the scales are those of equilibrium, and the equations linear.
  bool in_balance = false;

 private:
  /// `amounts` holds the protein that each species has when its unknowns are 1, up to a factor.
  void set_amounts(const Cell& cell, const std::vector<double>& amounts);
};

}  // namespace filapol

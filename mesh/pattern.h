#pragma once

#include <vector>

#include "model/cell.h"
#include "model/profiles.h"

// Feedback puts fronts where no parameter says. So meshes learn of them from a rough solution.

namespace filapol {

/// A steep stretch of some density, or the range that such stretches have swept. In a whole rod,
/// it is measured from the nearer pole.
struct Front {
  bool is_along_z{};  ///< or else along x, which is s on the cap and in the bulk
  double from{}, to{};
  double width{};  ///< the density's peak over its steepest slope
};

struct Pattern {
  std::vector<double> peaks;  ///< of each species; none if no solution is known
  std::vector<Front> fronts;

  /// Widens it so that it has the other's peaks and fronts too.
  void include(const Pattern& other);

  /// Whether meshes for this pattern would serve the other's fronts too.
  [[nodiscard]] bool covers(const Pattern& other) const;
};

/// Of profiles that have each state. Layers at the filament's ends and its surface are no fronts,
/// since every mesh is graded toward those. Nor is the shock of a jam, which has its own grading.
Pattern pattern_of(const Cell& cell, const Profiles& profiles);

/// Whether the nodes of the profiles are close enough for a front to move freely across them.
bool resolves(const Profiles& profiles, const Front& front);

}  // namespace filapol

#pragma once

#include <optional>
#include <vector>

#include "solver/stability/continuation.h"

// What happens to a branch between two neighbouring points. Each mesh has the event at its own
// place, where a test function is zero, and those places are extrapolated.

namespace filapol {

struct Bifurcation {
  /// The mode whose growth rate passes through zero, unless the branch merely folds.
  std::optional<Mode> mode;
  Estimate position;  ///< q
  Estimates observables;
  double share{};  ///< of the way between the two points
  /// Whether a whole rod's branch meets a symmetric one here, and goes on as its own mirror image.
  bool is_pitchfork = false;
};

/// A point that has been traced, and its modes unless it has failed.
struct BranchSample {
  Waypoint waypoint;
  std::optional<Stability> stability;
};

/// In their order along the branch. Only the leading mode of each symmetry is watched. The error of
/// each position is refined to `tolerance`, which is absolute. If finer meshes lose an event, its
/// error spans the two points.
std::vector<Bifurcation> find_bifurcations(const CellPath& path, const BranchSample& before,
                                           const BranchSample& after, double tolerance);

}  // namespace filapol

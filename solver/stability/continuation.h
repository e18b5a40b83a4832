#pragma once

#include <optional>

#include "model/result.h"
#include "solver/stability/corrector.h"

// Pseudo-arclength continuation of a branch of steady states, on one process. The branch is traced
// on one rough mesh, which is made anew at each point. Each point is then solved on a ladder of
// meshes. See corrector.h for the coordinates.

namespace filapol {

/// A point on the rough mesh.
struct Waypoint {
  BranchState state;
  Eigen::VectorXd scales;   ///< a change that counts as large, for each coordinate
  Eigen::VectorXd tangent;  ///< the way on. Its length is 1, once it is divided by the scales.

  /// The plane through a point that is at right angles to a direction, in those scales.
  [[nodiscard]] Plane plane_across(const Eigen::VectorXd& direction,
                                   const Eigen::VectorXd& point) const {
    return Plane::through(point, direction.cwiseQuotient(scales.cwiseAbs2()));
  }
  /// The change of q per length along the branch. Its sign changes at a fold.
  [[nodiscard]] double advance() const { return tangent.tail<1>()[0]; }
};

/// The level of the Ladder whose mesh traces the branch.
inline constexpr std::size_t tracing_level = 2;

class BranchTracer {
 public:
  /// It starts from the steady state that the cell at q = 0 settles into, and heads for q = 1. No
  /// step is longer than `longest_step`. Throws Unsolvable if it cannot start.
  BranchTracer(CellPath path, double longest_step);

  [[nodiscard]] const Waypoint& here() const { return here_; }

  /// Whether it has come to q = 1, or back to 0.
  [[nodiscard]] bool has_ended() const { return has_ended_; }

  /// Goes to the next point. Returns false, and stays, if even the shortest step fails.
  bool step();

 private:
  [[nodiscard]] std::optional<Waypoint> try_step(double length);
  [[nodiscard]] Waypoint waypoint_at(BranchState state) const;

  CellPath path_;
  double longest_step_, step_;
  Waypoint here_;
  std::optional<BranchMeshes> meshes_;  ///< on which the present point has been solved
  bool has_ended_ = false;
};

struct BranchPoint {
  Result result;      ///< with its stability, and the profiles of its finest mesh
  Estimate position;  ///< q, which has an error only near a fold
};

/// Extrapolates the state at a waypoint. Throws NotConverged if finer meshes lose it.
BranchPoint refine(const CellPath& path, const Waypoint& waypoint, double tolerance);

}  // namespace filapol

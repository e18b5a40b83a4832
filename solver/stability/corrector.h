#pragma once

#include <functional>
#include <optional>

#include <Eigen/Core>

#include "solver/steady/level.h"

// A branch of steady states is a curve through states and cells together. At a fold it turns back,
// so the cell cannot say where on it a point lies. A plane across the curve can (Keller, 1977).
//
// The planes lie in a space of a few coordinates: the amount of each species in each half, its
// densities at the two ends of a wall, and last the position q of the cell on its path. Those mean
// the same on every mesh. So the solutions on one plane can be extrapolated like any others.

namespace filapol {

/// The cell at a position q, from 0 to 1. It throws InputError for one that is not admissible.
using CellPath = std::function<Cell(double q)>;

/// The points whose coordinates c have  normal · c = offset.
struct Plane {
  Eigen::VectorXd normal;
  double offset{};

  static Plane through(const Eigen::VectorXd& point, Eigen::VectorXd normal) {
    const double offset = normal.dot(point);
    return {std::move(normal), offset};
  }
  /// The one on which q has this value, among so many coordinates.
  static Plane at_position(double q, Eigen::Index size) {
    return {Eigen::VectorXd::Unit(size, size - 1), q};
  }
};

/// A steady state on one mesh, and how it changes along its branch.
struct BranchState {
  Cell cell;
  Level level;
  Eigen::VectorXd coordinates;
  Eigen::VectorXd slopes;   ///< of the coordinates against q
  Profiles density_slopes;  ///< the same of the densities

  [[nodiscard]] double position() const { return coordinates.tail<1>()[0]; }
};

/// The number of coordinates of such a cell. Those of a whole rod's first half come first.
Eigen::Index count_coordinates(const Cell& cell);

struct BranchGuess {
  Profiles profiles;
  double position{};
};

/// Where the tangent of a state meets a plane.
BranchGuess predict(const BranchState& from, const Plane& plane);

/// The meshes that suit a guess. Each stretches as the corrector changes the cell.
struct BranchMeshes {
  BranchMeshes(const CellPath& path, const BranchGuess& guess);

  Cell cell;
  MeshFamily family;
};

/// Newton's method for the steady state on a plane, on the mesh of a level of the Ladder and on one
/// process. It gives nothing unless it converges as it does from a good guess.
std::optional<BranchState> correct(const CellPath& path, const BranchMeshes& meshes,
                                   std::size_t level, const BranchGuess& guess, const Plane& plane);

}  // namespace filapol

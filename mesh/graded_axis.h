#pragma once

#include <span>
#include <vector>

#include "mesh/grading.h"
#include "mesh/resample.h"

namespace filapol {

/// One axis of all the meshes of a case, as a chain of graded pieces. They meet at the edges of
/// zones, where the densities have a kink. So each joint is a node, and no stencil crosses one.
///
/// Each piece has a whole number of the intervals of a unit mesh. On any multiple of that mesh, the
/// nodes are evenly spaced in the `fraction`, a coordinate that runs from 0 to 1.
class GradedAxis {
 public:
  struct Piece {
    double start{}, end{};
    Grading grading;
    int unit_intervals{};
  };

  explicit GradedAxis(std::vector<Piece> pieces);

  [[nodiscard]] std::span<const Piece> pieces() const { return pieces_; }
  [[nodiscard]] int unit_intervals() const { return unit_joints_.back(); }

  /// Each piece needs an interval. Other numbers than multiples of the unit are shared out roughly.
  [[nodiscard]] std::vector<double> nodes(int intervals) const;

  [[nodiscard]] double position(double fraction) const;
  [[nodiscard]] double fraction(double position) const;

  // These need multiples of the unit.

  /// Interpolates in the fraction, on a mesh with so many intervals.
  [[nodiscard]] Stencil stencil(int intervals, double fraction, int width = Stencil::widest) const;

  /// Interpolates in the position itself, between the `nodes` of a mesh.
  [[nodiscard]] Stencil stencil_in_position(std::span<const double> nodes, double position,
                                            int width) const;

  /// A stencil on a mesh of `from` intervals for each node of a mesh of `to` intervals.
  [[nodiscard]] std::vector<Stencil> stencils(int from, int to) const;

 private:
  [[nodiscard]] std::size_t piece_at(double position) const;
  [[nodiscard]] std::size_t piece_at_fraction(double fraction) const;

  std::vector<Piece> pieces_;
  std::vector<int> unit_joints_{0};  ///< the node of the unit mesh at each end of each piece
};

}  // namespace filapol

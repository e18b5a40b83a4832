#pragma once

#include <Eigen/Core>

#include "solver/scheme/discretisation.h"

namespace filapol {

using RowMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// Solves for the cap and the bulk without the chains on their walls, by fast diagonalisation
/// (Lynch, Rice & Thomas, 1964). The two diffuse on the same radial axis, so in the eigenmodes of
/// that axis they fall apart: each mode is a tridiagonal chain along z.
///
/// A field is a matrix whose first row is the cap, followed by the bulk's rows. Its columns
/// are the radial nodes, or the modes.
class RadialModes {
 public:
  /// `order` is that of the harmonic.
  explicit RadialModes(const Axis& s, int order = 0);

  /// Without a shift, the flat mode is pinned in the given row.
  void factorise(const Discretisation& scheme, double shift, int pinned_row);

  /// A column for each mode, orthonormal under the ring areas. A field of what the volumes gain,
  /// times this, is what the modes gain. Amplitudes times its transpose are densities.
  [[nodiscard]] const RowMatrix& shapes() const { return shapes_; }

  /// Turns what each mode gains into its amplitude.
  void solve_in_place(RowMatrix& modes) const;

  /// The discrete Green's function on some walls: the density in each row of each, for a unit gain
  /// in the one that a column stands for. A wall is a row of the shapes.
  [[nodiscard]] RowMatrix wall_response(const RowMatrix& walls) const;

 private:
  /// One block of that, from the products of the two walls' shapes.
  void fill_response(const Eigen::RowVectorXd& overlap, Eigen::Ref<RowMatrix> response) const;

  Eigen::VectorXd eigenvalues_;  ///< of −∇², ascending; for order 0, from exactly 0
  RowMatrix shapes_;
  /// The chains' LU factors, as fields: to the next row, from it, and the inverse pivots.
  RowMatrix onward_, back_, inverse_;
};

}  // namespace filapol

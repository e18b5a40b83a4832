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
  /// `order` is the angular order of the Harmonic.
  explicit RadialModes(const Axis& s, int order = 0);

  /// Without a shift, the flat mode is pinned in the given row.
  void factorise(const Discretisation& scheme, double shift, int pinned_row);

  /// The eigenmodes as columns, orthonormal under the ring areas. A field of sources times this
  /// matrix gives the modes' sources, and their amplitudes times its transpose give densities.
  [[nodiscard]] const RowMatrix& shapes() const { return shapes_; }

  /// Replaces the sources of the modes by their amplitudes.
  void solve_in_place(RowMatrix& modes) const;

  /// The discrete Green's function between walls: entry (i, j) is the density at wall node i for a
  /// unit source at wall node j. `walls` holds the row of `shapes` for each wall's radius.
  [[nodiscard]] RowMatrix wall_response(const RowMatrix& walls) const;

 private:
  /// Fills the block for one pair of walls. `overlap` is the product of their shapes, by mode.
  void fill_response(const Eigen::RowVectorXd& overlap, Eigen::Ref<RowMatrix> response) const;

  Eigen::VectorXd eigenvalues_;  ///< of −∇², ascending; for order 0, from exactly 0
  RowMatrix shapes_;
  /// The LU factors of all chains, as fields: the multipliers of the forward and the backward
  /// sweep, and the inverse pivots.
  RowMatrix onward_, back_, inverse_;
};

}  // namespace filapol

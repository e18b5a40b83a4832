#pragma once

#include <Eigen/Core>

#include "solver/scheme/discretisation.h"

namespace filapol {

using RowMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// Solves for the membrane and the bulk without the filament, by fast diagonalisation (Lynch, Rice
/// & Thomas, 1964). The two diffuse on the same radial axis, so in the eigenmodes of that axis they
/// fall apart: each mode is a tridiagonal chain along z.
///
/// A field is a matrix whose first row is the membrane, followed by the bulk's rows. Its columns
/// are the radial nodes, or the modes.
class RadialModes {
 public:
  explicit RadialModes(const Axis& s);

  /// Without a shift, the flat mode is pinned in the given row.
  void factorise(const Discretisation& scheme, double shift, int pinned_row);

  /// A column for each mode, orthonormal under the ring areas. A field of what the volumes gain,
  /// times this, is what the modes gain. Amplitudes times its transpose are densities.
  [[nodiscard]] const RowMatrix& shapes() const { return shapes_; }

  /// Turns what each mode gains into its amplitude.
  void solve_in_place(RowMatrix& modes) const;

  /// The discrete Green's function on the wall s = r: the density there in each row, for a unit
  /// gain there in the row that a column stands for.
  [[nodiscard]] RowMatrix wall_response() const;

 private:
  Eigen::VectorXd eigenvalues_;  ///< of −∇², ascending from exactly 0
  RowMatrix shapes_;
  /// The chains' LU factors, as fields: to the next row, from it, and the inverse pivots.
  RowMatrix onward_, back_, inverse_;
};

}  // namespace filapol

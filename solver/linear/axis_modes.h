#pragma once

#include <Eigen/Core>

#include "mesh/axis.h"

namespace filapol {

using RowMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// The eigenmodes of −∇² on one axis. Its eigenvalues span twenty decades, and all have full
/// relative accuracy.
struct AxisModes {
  /// In ascending order. If nothing is lost, the first is exactly 0, and its mode is flat.
  Eigen::VectorXd eigenvalues;
  /// The modes as columns, orthonormal under the sizes of the volumes. A row of sources times this
  /// matrix gives the modes' sources, and their amplitudes times its transpose give densities.
  RowMatrix shapes;
};

/// `order` is the angular order of a Harmonic.
AxisModes radial_modes(const Axis& s, int order = 0);

/// `end_loss` is a conductance from the last node to a density of zero.
AxisModes axial_modes(const Axis& z, double end_loss = 0);

/// Those of the axis that goes on in its mirror image, with which it shares the last node.
AxisModes modes_of_both_halves(const Axis& z);

}  // namespace filapol

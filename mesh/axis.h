#pragma once

#include <array>
#include <vector>

namespace filapol {

/// Vertex-centred finite volumes along one coordinate. The two end nodes lie on the walls, so wall
/// densities are unknowns and need no extrapolation.
struct Axis {
  std::vector<double> nodes;
  /// The size of the volume round each node: a length along z, or the area of a ring along s.
  std::vector<double> sizes;
  /// Per interval, the diffusive flux for a unit diffusion constant and density difference.
  std::vector<double> conductances;

  /// Per interval, the part of it that belongs to the volume of its lower and of its upper node.
  std::vector<std::array<double, 2>> halves;

  [[nodiscard]] int intervals() const { return static_cast<int>(conductances.size()); }
};

/// An axis along z, with faces halfway between the nodes.
Axis straight_axis(std::vector<double> nodes);

/// An axis along s. The conductance 2π / ln(s₂/s₁) is exact for the logarithmic field round the
/// filament, and a face at the logarithmic mean of s² keeps it exact under a uniform source. One
/// that starts at s = 0 has no such field, and its faces lie halfway, which is exact for that
/// source too.
Axis radial_axis(std::vector<double> nodes);

/// A radial axis that goes on along the side wall at its end, as a rod's membrane does. The two
/// share the node in the corner.
Axis with_side_wall(Axis cap, const Axis& z);

}  // namespace filapol

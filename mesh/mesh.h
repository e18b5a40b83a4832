#pragma once

#include <array>
#include <limits>
#include <map>
#include <optional>

#include "mesh/axis.h"
#include "mesh/graded_axis.h"
#include "mesh/pattern.h"
#include "model/cell.h"
#include "model/profiles.h"

namespace filapol {

/// The bulk is the product of two axes, and the filament shares the first. Both halves of a whole
/// rod have the same mesh, each from its own pole, so that no mesh favours one of them.
struct Mesh {
  Axis z;
  Axis s;

  [[nodiscard]] MeshSize size() const { return {z.intervals(), s.intervals()}; }

  /// The chain of nodes along x, from the filament outward.
  [[nodiscard]] Axis membrane(Shape shape) const {
    return shape == Shape::rod ? with_side_wall(s, z) : s;
  }
};

inline Mesh mesh_of(const Profiles& profiles) {
  return {straight_axis(profiles.z), radial_axis(profiles.s)};
}

/// Moves the ends of its axes, and the edges of zones on them, to where another cell has them.
Mesh stretched(Mesh mesh, const Cell& from, const Cell& to);

/// What a mesh family chooses by rounding, or from a rough solution. If that is held fixed, its
/// meshes change continuously with the parameters.
struct MeshCounts {
  std::vector<int> axial, radial;  ///< the intervals of each piece of the unit mesh
  /// The node on `MeshNeeds::edge`, by the piece in which that lies. It may move into another.
  std::map<std::size_t, int> axial_edge, radial_edge;
  Pattern pattern;  ///< that of its `MeshNeeds`
};

/// What a mesh has to resolve besides the length scales of its case.
struct MeshNeeds {
  /// The cell whose state an evolution starts from. Its geometry and its states are the same.
  std::optional<Cell> earlier;
  std::vector<double> earlier_shocks;  ///< where that state has the shocks of its jams
  /// The time from the start to the first frame.
  double first_time = std::numeric_limits<double>::infinity();
  /// An x inside the cap or the side at which the membrane's density starts with a step. It is a
  /// node of every multiple of the unit size.
  std::optional<double> edge;
  /// Whether a rod's cytosol may vanish at z = L, which makes a corner at the filament's far end.
  bool uneven_poles = false;
  /// Whether the start depends on the angle round the axis, which makes it singular there.
  bool has_angle = false;
  /// With exclusion, where the shock of the traffic jam stands in each half, or else the stretch
  /// that shocks sweep.
  std::vector<double> shocks;
  std::optional<std::pair<double, double>> swept;
  /// Whether an evolution begins at the cell's own start, whose zones may have edges.
  bool from_start = false;
  /// Whether to resolve the waves that motors may carry along the filament after the start.
  bool has_waves = true;
  Pattern pattern;
};

/// The half width of the sharpest shock that a jam can have.
double shock_width(const Cell& cell);

/// All the meshes of one case: the same grading, derived from the case's length scales, at any
/// size.
class MeshFamily {
 public:
  explicit MeshFamily(const Cell& cell, const MeshNeeds& needs = {},
                      const std::optional<MeshCounts>& held = {});

  [[nodiscard]] Mesh mesh(MeshSize size) const;

  /// The family for the same pattern in a steady state with exclusion, whose shocks stand here.
  /// Without any, it is this one.
  [[nodiscard]] MeshFamily centred_on(std::vector<double> shocks, const Cell& cell) const {
    if (shocks.empty()) return *this;
    return MeshFamily(cell, {.shocks = std::move(shocks), .pattern = counts_.pattern});
  }

  /// A size whose multiples resolve both axes about equally well. It is too coarse to use itself.
  [[nodiscard]] MeshSize unit_size() const {
    return {axial_.unit_intervals(), radial_.unit_intervals()};
  }
  [[nodiscard]] const MeshCounts& counts() const { return counts_; }

  [[nodiscard]] const GradedAxis& axial() const { return axial_; }
  [[nodiscard]] const GradedAxis& radial() const { return radial_; }

  /// Interpolates to a distance x between the nodes of the whole membrane, on a mesh of this size:
  /// by the widest stencil, and along a straight line.
  [[nodiscard]] std::array<Stencil, 2> stencils_on_membrane(MeshSize size, bool has_side,
                                                            double x) const;

 private:
  MeshCounts counts_;
  GradedAxis axial_, radial_;
};

}  // namespace filapol

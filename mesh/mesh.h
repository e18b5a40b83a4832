#pragma once

#include <limits>
#include <optional>

#include "mesh/axis.h"
#include "mesh/grading.h"
#include "model/parameters.h"
#include "model/result.h"

namespace filapol {

/// The bulk is the product of two axes, and the filament shares the first.
struct Mesh {
  Axis z;
  Axis s;

  [[nodiscard]] MeshSize size() const { return {z.intervals(), s.intervals()}; }

  /// The chain of nodes along x, from the filament outward.
  [[nodiscard]] Axis membrane(Shape shape) const {
    return shape == Shape::rod ? with_side_wall(s, z) : s;
  }
};

/// The integers that a mesh family chooses by rounding. If they are held fixed, its meshes change
/// continuously with the parameters.
struct MeshCounts {
  MeshSize unit;
  std::optional<int> edge;  ///< the node of the unit mesh that lies on `MeshNeeds::edge`
};

/// What a mesh has to resolve besides the steady state of its case.
struct MeshNeeds {
  /// The parameters of the state that an evolution starts from. The geometry is the same.
  std::optional<Parameters> earlier;
  std::optional<double> earlier_shock;  ///< where that state has the shock of a jam
  /// The time from the start to the first frame.
  double first_time = std::numeric_limits<double>::infinity();
  /// An x inside the cap or the side at which the membrane's density starts with a step. It is a
  /// node of every multiple of the unit size.
  std::optional<double> edge;
  /// Whether a rod's cytosol may vanish at z = L, which makes a corner at the filament's far end.
  bool uneven_poles = false;
  /// With exclusion, where the shock of the traffic jam stands, or else the stretch that it sweeps.
  std::optional<double> shock;
  std::optional<std::pair<double, double>> swept;
};

/// The half width of the sharpest shock that a jam can have.
inline double shock_width(const Parameters& p) { return 2 * p.D_F / std::abs(p.v_F); }

/// All the meshes of one case: the same grading, derived from the case's length scales, at any
/// size.
class MeshFamily {
 public:
  explicit MeshFamily(const Parameters& p, const MeshNeeds& needs = {},
                      const std::optional<MeshCounts>& held = {});

  [[nodiscard]] Mesh mesh(MeshSize size) const;
  [[nodiscard]] std::vector<double> axial_nodes(int intervals) const {
    return axial_.nodes(intervals);
  }

  /// A size whose multiples resolve both axes about equally well. It is too coarse to use itself.
  [[nodiscard]] MeshSize unit_size() const { return counts_.unit; }
  [[nodiscard]] const MeshCounts& counts() const { return counts_; }

  /// The point that lies `fraction` of the way through the nodes.
  [[nodiscard]] double height(double fraction) const { return axial_.position(fraction); }
  [[nodiscard]] double radius(double fraction) const { return r_ + radial_.position(fraction); }

  /// How far through the nodes a point lies, from 0 to 1.
  [[nodiscard]] double axial_fraction(double z) const { return axial_.fraction(z); }
  [[nodiscard]] double radial_fraction(double s) const { return radial_.fraction(s - r_); }

 private:
  double r_;
  double R_;
  Grading axial_;
  Grading radial_;
  MeshCounts counts_;
};

}  // namespace filapol

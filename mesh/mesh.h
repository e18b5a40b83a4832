#pragma once

#include "mesh/axis.h"
#include "mesh/grading.h"
#include "model/parameters.h"
#include "model/result.h"

namespace filapol {

/// The bulk is the product of two axes. The filament shares the first, the membrane the second.
struct Mesh {
  Axis z;
  Axis s;

  [[nodiscard]] MeshSize size() const { return {z.intervals(), s.intervals()}; }
};

/// All the meshes of one case: the same grading, derived from the case's length scales, at any
/// size.
class MeshFamily {
 public:
  explicit MeshFamily(const Parameters& p);

  [[nodiscard]] Mesh mesh(MeshSize size) const;

  /// A size whose multiples resolve both axes about equally well. It is too coarse to use itself.
  [[nodiscard]] MeshSize unit_size() const;

  /// The radius that lies `fraction` of the way through the radial nodes.
  [[nodiscard]] double radius(double fraction) const { return r_ + radial_.position(fraction); }

 private:
  double r_;
  double R_;
  Grading axial_;
  Grading radial_;
};

}  // namespace filapol

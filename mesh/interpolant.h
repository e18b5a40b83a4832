#pragma once

#include <vector>

#include "mesh/mesh.h"
#include "model/scan.h"

namespace filapol {

/// Densities on a mesh of a family, and their errors if they have any, at any position. They are
/// interpolated in the coordinate in which that mesh is uniform. Only f is interpolated in z
/// itself, since it falls almost to zero at the upstream end, along a line that is straight in z
/// alone.
class Interpolant {
 public:
  /// The filament may have its values on a finer mesh than the rest.
  Interpolant(MeshFamily family, Profiles nodal);

  [[nodiscard]] const Profiles& nodal() const { return nodal_; }

  [[nodiscard]] Profiles at(const std::vector<double>& z, const std::vector<double>& s) const;

  /// These three read from this object, which must outlive them. A layer is that of one half, and
  /// what scans see runs through the whole cell.
  [[nodiscard]] LineDensity filament(int layer = 0) const;
  [[nodiscard]] LineDensity membrane(int layer = 0) const;
  [[nodiscard]] Scanned scanned() const;

  /// The profiles at so many nodes that straight lines between them are good to 1e-3.
  [[nodiscard]] Profiles for_straight_lines() const;

 private:
  /// From a value at each node of the whole membrane.
  [[nodiscard]] LineDensity along_membrane(Field line) const;

  MeshFamily family_;
  Profiles nodal_;
  std::vector<double> filament_nodes_;
};

}  // namespace filapol

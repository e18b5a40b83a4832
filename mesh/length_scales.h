#pragma once

#include <limits>
#include <vector>

#include "model/cell.h"

// What the species and the reactions of a cell ask of its meshes.

namespace filapol {

/// Each is the least over the species that it concerns, and infinite if there is none.
struct MeshScales {
  static constexpr double none = std::numeric_limits<double>::infinity();

  double corner = none;          ///< the shortest length where filament and membrane meet
  double far_end = none;         ///< the length of a disturbance from the filament's far end
  double at_membrane = none;     ///< the shortest length on the membrane and in the bulk beside it
  double round_filament = none;  ///< the same in the bulk beside the filament
  double D_bulk = none, D_filament = none, D_membrane = none;
  double speed = 0;  ///< the highest on the filament
};

MeshScales mesh_scales(const Cell& cell);

/// In a long, thin cell the motors empty the cytosol upstream, exponentially along its whole
/// length. This is the number of e-folds that a mesh has to follow for that.
double depletion_weight(const Cell& cell);

/// Over time, the motors carry a wave from one end of the filament to the other. It is about
/// L / √Péclet wide, and fades as protein unbinds for good. The evolution starts from the steady
/// state of the `earlier` cell, if that is another.
double weight_for_waves(const Cell& cell, const Cell& earlier);

enum class Direction { axial, radial };

/// A zone, and the position on an axis from which its coordinate is measured.
struct ZoneOnAxis {
  Zone zone;
  double origin{};
};

/// A zone of the start, which is measured from the first pole, as the second pole sees it.
ZoneOnAxis from_far_pole(const Zone& zone, Site site, const Geometry& g);

/// The zones whose coordinate runs along an axis, in the order of their reactions, and then, if
/// asked, those of the start.
std::vector<ZoneOnAxis> zones_along(Direction direction, const Cell& cell, bool with_start = false);

}  // namespace filapol

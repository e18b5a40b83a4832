#pragma once

#include <span>

#include "mesh/interpolant.h"
#include "solver/steady/level.h"

// From a ladder of at least three levels, coarsest first, to densities with errors.

namespace filapol {

/// Node by node, on the last level's mesh. That is quick, but rough in boundary layers.
Profiles extrapolate_profiles(const Parameters& p, std::span<const Level> ladder);

/// At any position, for levels that are meshes of one family.
Interpolant extrapolate_densities(const Parameters& p, const MeshFamily& family,
                                  std::span<const Level> ladder);

/// Scans need no bulk, which is most of the work.
enum class Densities { all, walls };

/// The same for steady states, whose meshes may have moved with a jam, and whose filament can
/// otherwise be resolved anew.
Interpolant extrapolate_steady_densities(const Parameters& p, const MeshFamily& family,
                                         std::span<const Level> ladder,
                                         Densities wanted = Densities::all);

/// The largest of any node, relative to its density or else the `density_floor`.
double relative_error(const Field& field);

}  // namespace filapol

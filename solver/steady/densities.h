#pragma once

#include <span>

#include "mesh/interpolant.h"
#include "solver/steady/level.h"

// Extrapolates densities, with their errors, from a ladder of three or more levels, coarsest first.

namespace filapol {

/// Extrapolates at the nodes of the finest mesh. That is quick, but rough in boundary layers.
Profiles extrapolate_profiles(const Cell& cell, const MeshFamily& family,
                              std::span<const Level> ladder);

/// Gives densities at any position. The levels must be meshes of the given family.
Interpolant extrapolate_densities(const Cell& cell, const MeshFamily& family,
                                  std::span<const Level> ladder);

/// Which densities to extrapolate. Most scans need only the walls or the membrane, and the
/// others are most of the work.
enum class Densities { all, walls, membrane };

inline Densities densities_for(const ScanRequest& scans) {
  return scans.cytosol > 0        ? Densities::all
         : scans.filament.empty() ? Densities::membrane
                                  : Densities::walls;
}

/// The same for steady states. It allows for meshes that have moved with a shock. Without a shock,
/// it first solves the filament again on a finer mesh.
Interpolant extrapolate_steady_densities(const Cell& cell, const MeshFamily& family,
                                         std::span<const Level> ladder,
                                         Densities wanted = Densities::all);

/// The largest relative error at any node. A density counts as at least `density_floor` × the peak.
double relative_error(const Field& field);

}  // namespace filapol

#pragma once

#include <functional>

#include "solver/steady/balance.h"

// With exclusion, the motors pile protein up into a traffic jam. Its edge is a shock, a thousand
// times thinner than the filament is long, whose position is known only from the solution.

namespace filapol {

/// The shock's position: where the occupancy rises most steeply through 1/2 in the direction of the
/// motors. If it never passes 1/2, this is the end at which a shock would first appear.
double find_shock(const Cell& cell, const Profiles& profiles);

/// Makes the mesh for a cell whose shock stands at the given z.
using MeshForShock = std::function<Mesh(const Cell&, double shock)>;

struct Jam {
  Discretisation scheme;
  Balance balance;
  double shock{};  ///< the position on which the mesh is centred
  bool settled{};  ///< whether the solution has its shock there too
};

/// Finds the steady state with exclusion, on one process, and remeshes until the mesh is centred on
/// the shock. Without a guess, or if Newton's method fails from it, it uses continuation in the
/// filament's D, from a value that makes the shock broad. If the shock never settles, the result is
/// not `settled`. Throws NotConverged if Newton's method fails on every mesh.
Jam find_jam(const Cell& cell, const MeshForShock& mesh_for, const Profiles* guess);

}  // namespace filapol

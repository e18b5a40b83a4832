#pragma once

#include <functional>

#include "solver/steady/balance.h"

// With exclusion, the motors pile protein up into a traffic jam. Its front is a thousand times
// thinner than the filament is long, and stands at a place that only the solution tells.

namespace filapol {

/// Where the occupancy rises most steeply through 1/2 in the direction of the motors. If it never
/// does, this is the end at which a front would first appear.
double find_front(const Parameters& p, const Profiles& profiles);

/// The mesh for a case whose front stands at some z.
using MeshForFront = std::function<Mesh(const Parameters&, double front)>;

struct Jam {
  Discretisation scheme;
  Balance balance;
  double front{};  ///< for which the mesh was made
  bool settled{};  ///< whether the solution has its front there too
};

/// The steady state with exclusion, on one process. The mesh is made anew until it is centred on
/// the front. Without a guess, or if Newton's method fails from it, it is found by continuation in
/// D_F, from a value that makes the front broad. If no mesh settles on its front, this gives one
/// that has not, and if Newton's method solves none, it throws NotConverged.
Jam find_jam(const Parameters& p, const MeshForFront& mesh_for, const Profiles* guess);

}  // namespace filapol

#pragma once

#include "mesh/mesh.h"
#include "model/result.h"
#include "solver/communicator.h"

namespace filapol {

/// The steady state on one mesh, as it is: nothing is extrapolated and the fields have no errors.
struct Level {
  MeshSize size;
  Values observables;
  Profiles profiles;
  double noise{};  ///< the relative error left by the linear algebra
};

/// Collective.
Level solve_level(const Parameters& p, const MeshFamily& family, MeshSize size,
                  const Communicator& processes);

}  // namespace filapol

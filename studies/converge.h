#pragma once

#include "model/result.h"
#include "solver/runtime/communicator.h"

namespace filapol {

struct Convergence {
  struct Rung {
    MeshSize size;
    double seconds{};
    Values observables;
    double filament{}, membrane{}, bulk{};  ///< the largest error of each profile, over its peak
    Estimates extrapolated;                 ///< from the meshes so far, once there are enough
  };

  Result best;
  Estimates truth;
  std::vector<Rung> rungs;
};

/// Climbs the ladder that `solve` climbs, as far as `count` meshes. The truth is the closed form if
/// there is one, and otherwise the extrapolation from two meshes more. Collective.
Convergence converge(const Parameters& p, int count, const Communicator& processes);

}  // namespace filapol

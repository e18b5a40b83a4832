#pragma once

#include <span>

#include "mesh/mesh.h"
#include "model/result.h"
#include "solver/runtime/communicator.h"

namespace filapol {

/// The steady state on one mesh, as it is: nothing is extrapolated and the fields have no errors.
struct Level {
  MeshSize size;
  Values observables;
  Profiles profiles;
  double noise{};               ///< the relative error left by the linear algebra
  std::optional<double> front;  ///< of a jam, on which the mesh is centred
  bool off_front = false;       ///< the solution has its front elsewhere
  Sensitivities sensitivities;
  std::vector<Values> nearby;  ///< the primary observables of each neighbour
  int iterations{};            ///< the most that a linear solve has taken
};

/// Whether processes can share the work on a mesh. If not, each does all of it.
inline bool is_shared_out(const Parameters& p) { return !is_well_mixed(p) && is_linear(p); }

/// What to read off a level's factorisation while it lives.
struct Tangents {
  bool sensitivities = false;
  std::span<const Parameters> neighbours;  ///< cells that are nearby
};

struct LevelOptions {
  const Profiles* guess = nullptr;  ///< helps with exclusion
  Tangents tangents;
};

/// By a direct method. With exclusion, the family's mesh is moved to the front. Collective.
Level solve_level(const Parameters& p, const MeshFamily& family, MeshSize size,
                  const Communicator& processes, const LevelOptions& options = {});

/// By multigrid, and the bulk stays shared out. Collective.
Level solve_large_level(const Parameters& p, const MeshFamily& family, MeshSize size,
                        const Communicator& processes);

}  // namespace filapol

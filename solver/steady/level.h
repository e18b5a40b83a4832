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
  std::optional<double> shock;  ///< where the mesh expects the shock of a jam
  bool off_shock = false;       ///< the solution has its shock elsewhere
  Sensitivities sensitivities;
  std::vector<Values> nearby;  ///< the primary observables of each neighbour
  int iterations{};            ///< the most that a linear solve has taken
};

/// Whether processes can share the work on a mesh. If not, each does all of it.
inline bool is_shared_out(const Parameters& p) { return !is_well_mixed(p) && is_linear(p); }

/// The derivatives to compute from a level's factorisation, before that is discarded.
struct Tangents {
  bool sensitivities = false;
  std::span<const Parameters> neighbours;  ///< cells for which `is_nearby` holds
};

struct LevelOptions {
  const Profiles* guess = nullptr;  ///< a start for Newton's method, with exclusion
  Tangents tangents;
};

/// Solves one mesh by a direct method. With exclusion, it is centred on the shock. Collective.
Level solve_level(const Parameters& p, const MeshFamily& family, MeshSize size,
                  const Communicator& processes, const LevelOptions& options = {});

/// Solves one mesh by multigrid. Each process keeps only its own rows of the bulk. Collective.
Level solve_large_level(const Parameters& p, const MeshFamily& family, MeshSize size,
                        const Communicator& processes);

}  // namespace filapol

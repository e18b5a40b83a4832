#pragma once

#include <span>

#include "mesh/mesh.h"
#include "model/result.h"
#include "model/totals.h"
#include "solver/runtime/communicator.h"

namespace filapol {

/// The steady state on one mesh, as it is: nothing is extrapolated and the fields have no errors.
struct Level {
  MeshSize size;
  Values observables;
  Profiles profiles;
  double noise{};              ///< the relative error left by the linear algebra
  std::vector<double> shocks;  ///< where the mesh expects that of the jam in each half
  bool off_shock = false;      ///< the solution has a shock elsewhere
  Sensitivities sensitivities;
  std::vector<Values> nearby;  ///< the observables of each neighbour
  Totals totals;               ///< `as_reported`
  int iterations{};            ///< the most that a linear solve has taken
};

/// Whether processes can share the work on a mesh. If not, each does all of it.
inline bool is_shared_out(const Cell& cell) {
  return cell.has(Compartment::bulk) && !has_well_mixed_species(cell) && is_linear(cell) &&
         !is_whole_rod(cell);
}

/// The work on a mesh, as the number of cells that would take as much with one species in the bulk.
inline double effort(const Cell& cell, MeshSize size) {
  return halves(cell) * size.cells() *
         std::max(1.0, std::pow(cell.species_in(Compartment::bulk).size(), 1.5));
}

/// The derivatives to compute from a level's factorisation, before that is discarded.
struct Tangents {
  bool sensitivities = false;
  std::span<const Cell> neighbours;  ///< cells for which `is_nearby` holds
};

struct LevelOptions {
  const Profiles* guess = nullptr;  ///< for Newton's method: see `find_root_near`
  Tangents tangents;
};

struct Balance;
class Discretisation;

/// Reads it off a solution on a mesh of the family. Collective.
Level measure_level(const Discretisation& scheme, const Balance& balance, const MeshFamily& family,
                    const Communicator& group, const Tangents& tangents = {});

/// Solves one mesh by a direct method. With exclusion, it is centred on the shock. Collective.
Level solve_level(const Cell& cell, const MeshFamily& family, MeshSize size,
                  const Communicator& processes, const LevelOptions& options = {});

/// The level of a nonlinear cell that differs only slightly from that of one which has been
/// `solved`, with the mesh centred on the same shocks. Throws NotConverged if Newton's method fails
/// from there.
Level solve_level_near(const Level& solved, const Cell& cell, const MeshFamily& family);

/// Solves one mesh by multigrid. Each process keeps only its own rows of the bulk. Collective.
Level solve_large_level(const Cell& cell, const MeshFamily& family, MeshSize size,
                        const Communicator& processes);

}  // namespace filapol

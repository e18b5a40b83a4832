#pragma once

#include <functional>
#include <memory>

#include "solver/steady/balance.h"

// The steady state of a nonlinear cell on one mesh and one process, near a guess.
//
// With exclusion, the motors pile protein up into a traffic jam. Its edge is a shock, a thousand
// times thinner than the filament is long, whose position is known only from the solution.

namespace filapol {

/// The shock's position in each half, or none without exclusion: where the occupancy rises most
/// steeply through 1/2 in the direction of the motors. If it never passes 1/2, this is the end at
/// which a shock would first appear.
std::vector<double> find_shocks(const Cell& cell, const Profiles& profiles);

/// The largest distance between two such lists, in widths of a shock.
double shocks_apart(const Cell& cell, const std::vector<double>& a, const std::vector<double>& b);

/// Makes the mesh for a cell whose shocks, if it has any, stand at the given z.
using MeshForShock = std::function<Mesh(const Cell&, const std::vector<double>& shocks)>;

struct Root {
  std::unique_ptr<const Discretisation> scheme;
  Balance balance;
  std::vector<double> shocks;  ///< the positions on which the mesh is centred
  bool is_centred = true;      ///< whether the solution has its shocks there too
};

/// By Newton's method, which throws NotConverged if it fails, or ends far from a guess that has
/// singled out one of several steady states. Only a first-order cell needs no guess.
///
/// With exclusion it remeshes until the mesh is centred on the shock. Without a guess, or if
/// Newton's method fails from it, it uses continuation in the crowded species' D, from a value that
/// makes the shock broad.
Root find_root_near(const Profiles* guess, const Cell& cell, const MeshForShock& mesh_for);

}  // namespace filapol

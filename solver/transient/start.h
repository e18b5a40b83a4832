#pragma once

#include <optional>

#include "mesh/mesh.h"
#include "model/result.h"
#include "solver/scheme/layout.h"
#include "solver/steady/settling.h"

namespace filapol {

class Discretisation;
class Ladder;

/// The state at t = 0.
struct Start {
  enum class Kind {
    bulk,  ///< the cell's own start, which in the paper's model is evenly over the bulk
    steady,
    stored,         ///< the stored profiles, as they are
    stored_steady,  ///< the steady state of the stored parameters, found anew on each mesh
  };

  Kind kind = Kind::bulk;
  Result stored;  ///< its parameters, and its profiles at nodes
  /// The observed protein on the membrane turns invisible up to this x, in a rod at one pole only.
  std::optional<double> bleach;
  bool half = false;  ///< bleach only on one side of a plane through the axis

  /// The share of the patch that is bleached.
  [[nodiscard]] double depth() const { return half ? 0.5 : 1; }

  /// 1 where the membrane lies in the patch, 0 beyond it, and ½ on its edge.
  [[nodiscard]] double hits(const Geometry& cell, double x) const;

  [[nodiscard]] bool is_stored() const {
    return kind == Kind::stored || kind == Kind::stored_steady;
  }
};

/// Throws InputError if an evolution under these parameters cannot begin so.
void require_possible(const Cell& cell, const Start& start);

/// What a nonlinear cell will do from this start, roughly. For a linear one it is empty. Throws
/// InputError as `require_possible` does.
Settling forecast(const Cell& cell, const Start& start);

/// The same for a start at the steady state, which a ladder of meshes has found.
Settling forecast(const Ladder& steady);

/// What the meshes must resolve in an evolution whose first frame comes `first_time` after its
/// start.
MeshNeeds needs_of(const Cell& cell, const Start& start, double first_time,
                   const Settling& forecast);

inline MeshFamily family_for(const Cell& cell, const Start& start, double first_time,
                             const Settling& forecast) {
  return MeshFamily(cell, needs_of(cell, start, first_time, forecast));
}

/// The steady state on the scheme's mesh. That of a linear one has any amount of protein, and needs
/// no `guess`.
State steady_state_of(const Discretisation& scheme, const std::optional<Profiles>& guess);

/// The start on one mesh of that family, before any bleach and with any amount of protein.
/// `steady` is the steady state on that mesh, if there is one.
State unbleached_state(const Start& start, const MeshFamily& family, const Discretisation& scheme,
                       const std::optional<State>& steady);

}  // namespace filapol

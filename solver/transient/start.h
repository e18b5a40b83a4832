#pragma once

#include <optional>

#include "mesh/mesh.h"
#include "model/result.h"
#include "solver/scheme/layout.h"

namespace filapol {

class Discretisation;

/// The state at t = 0.
struct Start {
  enum class Kind {
    bulk,  ///< evenly over the first species, which is the bulk in the paper's model
    steady,
    stored,         ///< the stored profiles, as they are
    stored_steady,  ///< the steady state of the stored parameters, found anew on each mesh
  };

  Kind kind = Kind::bulk;
  Result stored;  ///< its parameters, and its profiles at nodes
  /// Protein on the membrane up to this x turns invisible. In a rod, it does at one pole only.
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

/// The meshes for an evolution whose first frame comes `first_time` after its start. The `steady`
/// profiles are needed only with exclusion.
MeshFamily family_for(const Cell& cell, const Start& start, double first_time,
                      const Profiles& steady, const std::optional<MeshCounts>& held = {});

/// The steady state on the scheme's mesh, with any amount of protein. Only exclusion needs `guess`.
State steady_state_of(const Discretisation& scheme, const Profiles& guess);

/// The start on one mesh of that family, before any bleach and with any amount of protein.
/// `steady` is the steady state on that mesh.
State unbleached_state(const Start& start, const MeshFamily& family, const Discretisation& scheme,
                       const State& steady);

}  // namespace filapol

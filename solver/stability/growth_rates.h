#pragma once

#include <complex>
#include <functional>
#include <optional>

#include "model/result.h"
#include "solver/steady/ladder.h"

// The linear stability of a steady state. The coarsest mesh is searched for the modes of every
// symmetry that might grow. Those are then followed to finer meshes, and their rates extrapolated.

namespace filapol {

/// A steady state on one mesh.
struct MeshedState {
  Cell cell;
  Profiles profiles;
};

/// Gives the same state on ever finer meshes of one family, for the numbers 0, 1, 2 …, as far as
/// they are within reach. There must be three.
using MeshedStates = std::function<std::optional<MeshedState>(std::size_t)>;

/// Larger meshes than this are not worth solving for a growth rate.
inline constexpr double most_cells_for_modes = 60'000;

enum class Scrutiny {
  verdict,  ///< the signs of the growth rates, but of no order above 2 once some mode grows
  signs,    ///< those of all that might grow
  rates,    ///< also four digits of the leading one, and of those up to order 2
};

/// On one process. Throws NotConverged if a search fails.
Stability assess_stability(const MeshedStates& states, Scrutiny scrutiny);
Stability assess_stability(Ladder ladder, Scrutiny scrutiny);

/// Adds the verdict to the result of that ladder if its cell has feedback, or else a warning that
/// there is none.
Result checked_for_stability(Result result, const Ladder& ladder);

/// The rate λ of the mode on this mesh that is like one which a nearby state has.
std::complex<double> follow_mode(const MeshedState& state, const Mode& like);

}  // namespace filapol

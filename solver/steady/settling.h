#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "mesh/mesh.h"
#include "model/errors.h"
#include "solver/steady/course.h"

// A cell that is not of first order may have several steady states, or none. Pseudo-transient
// continuation finds the one that its start leads to: rough time steps on a coarse mesh, which grow
// as the cell calms down, until Newton's method finds a root right beside the state.

namespace filapol {

/// What such a run has shown.
struct Settling {
  std::optional<Profiles> steady;  ///< if it has settled
  std::string trouble = {};        ///< if not, what was seen, in sentences
  /// How long it has taken to all but settle, or else to show what it does instead.
  double duration = 0;
  Pattern pattern = {};  ///< of the steady state, or else of the later half of the run
  std::vector<std::pair<double, Pattern>> history = {};  ///< the time and the pattern of each step
  std::optional<Rhythm> rhythm = {};                     ///< if it oscillates
  Profiles last = {};  ///< then, the densities with which the run has ended

  /// All that an evolution will meet from this time on.
  [[nodiscard]] Pattern pattern_from(double time) const;

  /// Throws Unsolvable if there is none, which says what was seen and what to try.
  [[nodiscard]] const Profiles& steady_state() const;
};

/// Runs from the cell's start, or else from stored densities, on one process. A front can get stuck
/// on a mesh that is too coarse for it, so the run is repeated until the mesh resolves the fronts
/// that it ends with. `fineness` multiplies the size of every mesh.
Settling settle(const Cell& cell, const Profiles* from = nullptr, int fineness = 1);

/// The same if only the steady state and its pattern are wanted. Where there can be only one,
/// Newton's method may find it without any time step.
Settling find_settled_state(const Cell& cell, const Profiles* from, int fineness);

}  // namespace filapol

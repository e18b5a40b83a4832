#pragma once

#include <map>

#include "solver/steady/densities.h"
#include "solver/steady/ladder.h"

// Steady states that are smooth in the parameters, as an optimiser needs them.
//
// As the parameters change, error control would add or drop a mesh, and a mesh family would round
// its sizes anew. Either makes the result jump. So this extrapolates from a fixed number of meshes,
// and keeps the mesh sizes of the first cell that it solves. Only the grading follows the cell.

namespace filapol {

/// An extrapolation with an error needs this many meshes.
inline constexpr int fewest_smooth_levels = 3;

/// A rough solution is good enough for the derivatives that steer an optimiser. In a nonlinear cell
/// that is close to the last one solved in full, it starts from that, and keeps its fronts in
/// place. A rough bleach also leaves out its finest mesh, which is half of the work, and has no
/// errors.
enum class Fidelity { full, rough };

/// Whether no parameter differs by more than a finite difference would change it.
bool is_close(const Cell& cell, const Cell& other);

class SmoothLadder {
 public:
  explicit SmoothLadder(int levels) : levels_(levels) {}

  [[nodiscard]] int levels() const { return levels_; }
  [[nodiscard]] Ladder operator()(const Cell& cell, const Tangents& tangents = {});

  // These two keep what they return, until they are asked for another cell.
  [[nodiscard]] const Ladder& ladder_of(const Cell& cell, Fidelity fidelity = Fidelity::full);
  [[nodiscard]] const Interpolant& densities_of(const Cell& cell, Densities wanted,
                                                Fidelity fidelity);

 private:
  struct Solution {
    Ladder ladder;
    std::map<Densities, Interpolant> densities;
  };

  [[nodiscard]] Solution& solve(const Cell& cell, Fidelity fidelity);

  int levels_;
  std::optional<MeshCounts> counts_;
  std::optional<Solution> full_, rough_;
};

}  // namespace filapol

#pragma once

#include <memory>

#include "mesh/interpolant.h"
#include "model/fit_problem.h"
#include "solver/steady/ladder.h"

// The forward model, made smooth in the parameters, as an optimiser needs it.
//
// As the parameters change, error control would add or drop a mesh, and a mesh family would round
// its sizes anew. Either makes the result jump. So these classes extrapolate from a fixed number of
// meshes, and keep the mesh sizes of the first cell they solve. Only the grading follows the cell.

namespace filapol {

class Track;

/// An extrapolation needs this many meshes.
inline constexpr int fewest_smooth_levels = 3;

class SmoothLadder {
 public:
  explicit SmoothLadder(int levels) : levels_(levels) {}

  [[nodiscard]] int levels() const { return levels_; }
  [[nodiscard]] Ladder operator()(const Cell& cell, const Tangents& tangents = {});

 private:
  int levels_;
  std::optional<MeshCounts> counts_;
};

/// Predicts what one experiment measures in a cell. The last solution is cached, so a change of the
/// blur or the positions alone needs no new solve.
class ForwardModel {
 public:
  ForwardModel(const Experiment& experiment, int levels);
  ForwardModel(ForwardModel&& other) noexcept;
  ~ForwardModel();

  /// The curve at increasing positions or times. A membrane scan is constant beyond the membrane's
  /// end, and a recovery is 0 up to the moment of the bleach.
  [[nodiscard]] Field operator()(const Cell& cell, const std::vector<double>& positions,
                                 double blur);
  /// The share of the cell's protein that the last bleach computed has left visible.
  [[nodiscard]] double final_recovery() const;

 private:
  [[nodiscard]] Field scan_of(const Cell& cell, const std::vector<double>& positions, double blur);
  [[nodiscard]] Field recovery_of(const Cell& cell, const std::vector<double>& times);
  void start_tracks(const Cell& cell, double first_time);

  Experiment experiment_;
  SmoothLadder steady_;
  std::optional<MeshCounts> counts_;               ///< the mesh sizes of a bleach
  std::optional<std::pair<Cell, double>> solved_;  ///< the cached cell and first time
  std::optional<Interpolant> densities_;
  std::vector<std::unique_ptr<Track>> tracks_;
};

struct ResolvedCurve {
  Field curve;
  int levels{};
  bool met{};
};

/// Computes the curve on ever more meshes, until its error is at most `tolerance` times its peak.
ResolvedCurve resolve_curve(const Experiment& experiment, const Cell& cell,
                            const std::vector<double>& positions, double blur, double tolerance);

}  // namespace filapol

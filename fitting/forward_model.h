#pragma once

#include <memory>

#include "mesh/interpolant.h"
#include "model/fit_problem.h"
#include "solver/steady/ladder.h"

// The model as an optimiser needs it: smooth in the parameters.
//
// Error control would add or drop a mesh as they change, and a family would round its sizes anew.
// Either makes a step. So these extrapolate from a fixed number of meshes, and keep the whole
// numbers of the first cell that they see. The grading still follows each cell.

namespace filapol {

class Track;

/// An extrapolation needs this many meshes.
inline constexpr int fewest_smooth_levels = 3;

class SmoothLadder {
 public:
  explicit SmoothLadder(int levels) : levels_(levels) {}

  [[nodiscard]] int levels() const { return levels_; }
  [[nodiscard]] Ladder operator()(const Parameters& p, const Tangents& tangents = {});

 private:
  int levels_;
  std::optional<MeshCounts> counts_;
};

/// What one experiment sees of a cell. It keeps the last solution, which another blur or other
/// positions can use again.
class ForwardModel {
 public:
  ForwardModel(const Experiment& experiment, int levels);
  ForwardModel(ForwardModel&& other) noexcept;
  ~ForwardModel();

  /// Positions increase. Beyond its end the membrane stays as it is there, and up to the moment of
  /// a bleach the recovery is 0.
  [[nodiscard]] Field operator()(const Parameters& p, const std::vector<double>& positions,
                                 double blur);
  /// Of the last bleach: the share of the cell's protein that it has left visible.
  [[nodiscard]] double final_recovery() const;

 private:
  [[nodiscard]] Field scan_of(const Parameters& p, const std::vector<double>& positions,
                              double blur);
  [[nodiscard]] Field recovery_of(const Parameters& p, const std::vector<double>& times);
  void start_tracks(const Parameters& p, double first_time);

  Experiment experiment_;
  SmoothLadder steady_;
  std::optional<MeshCounts> counts_;                     ///< of a bleach
  std::optional<std::pair<Parameters, double>> solved_;  ///< with the first time
  std::optional<Interpolant> densities_;
  std::vector<std::unique_ptr<Track>> tracks_;
};

struct ResolvedCurve {
  Field curve;
  int levels{};
  bool met{};
};

/// On as many meshes as make its error at most `tolerance` of its peak.
ResolvedCurve resolve_curve(const Experiment& experiment, const Parameters& p,
                            const std::vector<double>& positions, double blur, double tolerance);

}  // namespace filapol

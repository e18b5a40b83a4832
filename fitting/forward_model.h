#pragma once

#include <memory>

#include "mesh/interpolant.h"
#include "model/fit_problem.h"
#include "solver/steady/extrapolation.h"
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

/// Where and how an experiment is looked at. All but `position` are as in a DataSet, and are read
/// only by the kinds of experiment that have them.
struct View {
  std::vector<double> position;  ///< from the pole, or for a recovery, since the bleach
  double blur = 0, cytosol = 0;
  std::vector<double> time;
  std::size_t before = 0;
  double mobile_fraction = 1, depth = 1;

  bool operator==(const View&) const = default;
};

/// The points of a data set under these nuisance parameters.
View view_of(const DataSet& data, const ByNuisance<double>& adjustments);

/// The first time after the bleach, which the meshes must resolve, or 0 if there is none.
double first_time_of(const Experiment& experiment, const View& view);

/// Predicts what one experiment measures in a cell. The last solution is cached, so another view
/// needs no new solve unless its first time differs.
class ForwardModel {
 public:
  ForwardModel(const Experiment& experiment, int levels);
  ForwardModel(ForwardModel&& other) noexcept;
  ~ForwardModel();

  /// A membrane scan is constant beyond the membrane's end. A recovery is 1 for the points before
  /// the bleach, and 0 at its moment.
  [[nodiscard]] Field operator()(const Cell& cell, const View& view);
  /// Those of the steady state.
  [[nodiscard]] Estimates observables(const Cell& cell);
  /// When the bleached patch is halfway to its final value, or NaN if it does not recover.
  [[nodiscard]] double half_time(const Cell& cell, double first_time);
  /// The share of the cell's protein that the last bleach computed has left visible.
  [[nodiscard]] double final_recovery() const;

 private:
  void solve_steady_state(const Cell& cell);
  void start_tracks(const Cell& cell, double first_time);
  /// From a value that each track gives.
  [[nodiscard]] Estimate extrapolate(std::span<const double> values) const;
  [[nodiscard]] Estimate recovery_at(double time, bool over_whole_cell);
  [[nodiscard]] Field scan_of(const Cell& cell, const View& view);
  [[nodiscard]] Field recovery_of(const Cell& cell, const View& view);
  [[nodiscard]] Field kymograph_of(const Cell& cell, const View& view);

  Experiment experiment_;
  SmoothLadder smooth_;
  struct SteadySolution {
    Cell cell;
    Ladder ladder;
    std::optional<Interpolant> walls, with_bulk;
  };
  std::optional<SteadySolution> steady_;
  std::optional<MeshFamily> family_;                 ///< of the tracks
  std::optional<std::pair<Cell, double>> bleached_;  ///< their cell and first time
  std::vector<std::unique_ptr<Track>> tracks_;
  std::optional<Extrapolation> over_tracks_;
};

struct ResolvedCurve {
  Field curve;
  int levels{};
  bool met{};
};

/// Computes the curve on ever more meshes, until its error is at most `tolerance` times its peak.
ResolvedCurve resolve_curve(const Experiment& experiment, const Cell& cell, const View& view,
                            double tolerance);

/// A time shortly before the half time of a recovery. Throws Unsolvable if there is none.
double first_time_for_half_time(const Experiment& experiment, const Cell& cell);

}  // namespace filapol

#pragma once

#include <memory>

#include "fitting/smooth_ladder.h"
#include "model/fit_problem.h"
#include "solver/steady/extrapolation.h"
#include "solver/steady/settling.h"
#include "solver/transient/krylov.h"

namespace filapol {

class Track;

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

/// The times after the bleach. The meshes must resolve the first, which is 0 if there is none. The
/// end is rounded up, so that data sets of about the same length share a solution.
Window window_of(const Experiment& experiment, const View& view);

/// Predicts what one experiment measures in a cell, smooth in the parameters as a SmoothLadder is.
/// The last solution is cached, so another view needs no new solve unless its window differs.
class ForwardModel {
 public:
  ForwardModel(const Experiment& experiment, int levels);
  /// Experiments on one cell that see the same protein may share its steady states.
  ForwardModel(const Experiment& experiment, std::shared_ptr<SmoothLadder> steady);
  ForwardModel(ForwardModel&& other) noexcept;
  ~ForwardModel();

  /// A membrane scan is constant beyond the membrane's end. A recovery is 1 for the points before
  /// the bleach, and 0 at its moment.
  [[nodiscard]] Field operator()(const Cell& cell, const View& view,
                                 Fidelity fidelity = Fidelity::full);
  /// Those of the steady state.
  [[nodiscard]] Estimates observables(const Cell& cell, Fidelity fidelity = Fidelity::full);
  /// When the bleached patch is halfway to its final value, or NaN if it does not recover.
  [[nodiscard]] double half_time(const Cell& cell, Window window,
                                 Fidelity fidelity = Fidelity::full);
  /// The share of the cell's protein that the last bleach computed has left visible.
  [[nodiscard]] double final_recovery() const;

 private:
  /// Chooses the meshes for another cell or window.
  void restart(const Cell& cell, Window window, Fidelity fidelity);
  /// Sets `in_use_`.
  void start_tracks(const Cell& cell, Window window, Fidelity fidelity);
  /// From a value that each track gives.
  [[nodiscard]] Estimate extrapolate(std::span<const double> values) const;
  [[nodiscard]] Estimate recovery_at(double time, bool over_whole_cell);
  [[nodiscard]] Field scan_of(const Cell& cell, const View& view, Fidelity fidelity);
  [[nodiscard]] Field recovery_of(const Cell& cell, const View& view, Fidelity fidelity);
  [[nodiscard]] Field kymograph_of(const Cell& cell, const View& view, Fidelity fidelity);

  Experiment experiment_;
  std::shared_ptr<SmoothLadder> steady_;
  /// The last nonlinear cell that was bleached in full, with the steady state on each track.
  struct Anchor {
    Cell cell;
    Settling forecast;
    std::vector<Settling> on_tracks;
  };
  std::optional<Anchor> anchor_;
  std::optional<MeshFamily> family_;                 ///< of the tracks
  std::optional<std::pair<Cell, Window>> bleached_;  ///< their cell and their times
  std::vector<std::unique_ptr<Track>> tracks_;
  std::span<const std::unique_ptr<Track>> in_use_;
  std::optional<Extrapolation> over_tracks_;  ///< those in use
};

struct ResolvedCurve {
  Field curve;
  int levels{};
  bool met{};
};

/// Computes the curve on ever more meshes, until its error is at most `tolerance` times its peak.
ResolvedCurve resolve_curve(const Experiment& experiment, const Cell& cell, const View& view,
                            double tolerance);

/// From shortly before the half time of a recovery. Throws Unsolvable if there is none.
Window window_for_half_time(const Experiment& experiment, const Cell& cell);

}  // namespace filapol

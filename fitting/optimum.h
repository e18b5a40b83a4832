#pragma once

#include "fitting/sqp.h"
#include "fitting/unknowns.h"
#include "model/errors.h"
#include "model/trade_off.h"

// A local search for the best cell of a trade-off.
//
// The optimiser works with logarithms of the keys and the observables, in which the model is nearly
// linear. From a cell that breaks a limit, it first minimises the pseudo-Huber loss Σ (√(1 + e²) −
// 1) of the excesses e. So it either meets the limits, or ends as near as it can.

namespace filapol {

class SmoothLadder;

/// Where a search has ended.
struct Candidate {
  Point x;
  double cost{};  ///< the objective, times the sign of its aim
  /// The norm of the limits' logarithmic excesses, and 0 if they are kept.
  double violation = INFINITY;
  FILAPOL_FIELDS(x, cost, violation)

  /// Whether the cost is lower by more than the relative `margin`. If either candidate breaks a
  /// limit, the violations are compared instead.
  [[nodiscard]] bool beats(const Candidate& other, double margin) const;
};

struct Optimum {
  Point x;
  bool converged{};
  /// ∂ ln |best objective| / ∂ ln |value|, for the bound that each key sits on and then for each
  /// limit. NaN for one that does not hold the optimum back.
  std::vector<double> gains;
  FILAPOL_FIELDS(x, converged, gains)
};

class OptimumSearch {
 public:
  explicit OptimumSearch(TradeOff problem);

  [[nodiscard]] const TradeOff& problem() const { return problem_; }
  [[nodiscard]] const std::vector<Unknown>& unknowns() const { return unknowns_; }
  [[nodiscard]] std::vector<Setting> settings(const Point& x) const;
  /// The cell at a point. Throws InputError if it is not admissible.
  [[nodiscard]] Cell cell_at(const Point& x) const;

  /// The objective and the observables of the limits, on coarse meshes. Throws InputError if
  /// there is no such cell, and Unsolvable if there is no solution.
  [[nodiscard]] std::vector<double> screen(const Point& x) const;
  /// Rates a point by the `values` that `screen` has returned for it, under this problem's limits.
  [[nodiscard]] Candidate rate(Point x, std::span<const double> values) const;

  /// Searches from a start on coarse meshes. Throws Unsolvable if its observables are not finite.
  [[nodiscard]] Candidate explore(const Point& start, FailedPoints& failed) const;

  /// Continues a search on the meshes that the tolerance needs, until a plain solve keeps each
  /// limit by more than its error.
  [[nodiscard]] Optimum refine(Point x, std::optional<double> tolerance,
                               FailedPoints& failed) const;

 private:
  class ScaledProblem;

  /// The objective and the observables of the limits, with their derivatives. Throws as `screen`
  /// does, and also if one of them is not finite.
  [[nodiscard]] Jet observe(const Point& x, SmoothLadder& model) const;
  [[nodiscard]] Eigen::VectorXd pick_observables(const Cell& cell,
                                                 const Estimates& estimates) const;

  TradeOff problem_;
  std::vector<Unknown> unknowns_;
  std::vector<Observable> observables_;
};

}  // namespace filapol

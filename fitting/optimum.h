#pragma once

#include "fitting/sqp.h"
#include "fitting/unknowns.h"
#include "model/errors.h"
#include "model/trade_off.h"

// A local search for the best cell of a trade-off.
//
// The optimiser sees logarithms of the keys and of the observables, in which the model is all but
// made of straight lines. From a cell that breaks a limit, it first minimises the pseudo-Huber
// loss Σ (√(1 + e²) − 1) of the excesses e. So it either reaches the limits, or ends as near to
// them as it can.

namespace filapol {

class SmoothLadder;

/// Where a search has ended.
struct Candidate {
  Point x;
  double cost{};  ///< the objective, times the sign of its aim
  /// The norm of the limits' logarithmic excesses, and 0 if they are kept.
  double violation = INFINITY;

  /// By more than this share of the cost, or where limits are broken, of the violation.
  [[nodiscard]] bool beats(const Candidate& other, double margin) const;
};

struct Optimum {
  Point x;
  bool converged{};
  /// ∂ ln |best objective| / ∂ ln |value|, for the bound that each key sits on and then for each
  /// limit. NaN for one that does not hold the optimum back.
  std::vector<double> gains;
};

class OptimumSearch {
 public:
  explicit OptimumSearch(TradeOff problem);

  [[nodiscard]] const TradeOff& problem() const { return problem_; }
  [[nodiscard]] const std::vector<Unknown>& unknowns() const { return unknowns_; }
  [[nodiscard]] std::vector<Setting> settings(const Point& x) const;
  /// Throws InputError if it is not admissible.
  [[nodiscard]] Parameters cell(const Point& x) const;

  /// The objective and the observables of the limits, on coarse meshes. Throws InputError if
  /// there is no such cell, and Unsolvable if there is no solution.
  [[nodiscard]] std::vector<double> screen(const Point& x) const;
  /// How good a cell is of which a glance has seen this, whatever the values of the limits were.
  [[nodiscard]] Candidate rate(Point x, std::span<const double> seen) const;

  /// On coarse meshes. Throws Unsolvable if the start has no finite observables.
  [[nodiscard]] Candidate explore(const Point& start, FailedPoints& failed) const;

  /// Goes on, with the meshes that the tolerance needs, until a plain solve keeps each limit with
  /// its error to spare.
  [[nodiscard]] Optimum refine(Point x, std::optional<double> tolerance,
                               FailedPoints& failed) const;

 private:
  class ScaledProblem;

  /// The objective and the observables of the limits, with their derivatives. Throws as `screen`
  /// does, and also if one of them is not finite.
  [[nodiscard]] Jet observe(const Point& x, SmoothLadder& model) const;
  [[nodiscard]] Eigen::VectorXd watched(const Parameters& p, const Estimates& estimates) const;

  TradeOff problem_;
  std::vector<Unknown> unknowns_;
  std::vector<Observable> watched_;
};

}  // namespace filapol

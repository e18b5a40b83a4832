#pragma once

#include <cstdint>

#include "model/trade_off.h"
#include "studies/crew.h"

namespace filapol {

struct OptimizeRequest {
  /// They differ in the value of one limit. A single one makes a front of one point.
  std::vector<TradeOff> problems;
  int starts = 8;  ///< for each
  std::uint64_t seed = 1;
  std::optional<double> tolerance;  ///< or else each cell has its own default
  WorkerPlan workers;
};

/// The best cell of one problem, or the one that comes closest to its limits.
struct FrontPoint {
  std::vector<Setting> settings;  ///< of the free keys
  SweepPoint solved;
  bool converged{};
  int agreeing{};  ///< how many of the starts have ended as well as the best
  /// ∂ ln |objective| / ∂ ln |value| of the bound that each free key sits on, and of each limit.
  /// NaN where that does not hold the optimum back.
  std::vector<double> bound_gains, limit_gains;
  std::string unsolvable;  ///< why a cell that the search has tried could not be solved, if any
};

/// The case, with its free keys at their starts. Throws InputError if it is not admissible.
Parameters starting_cell(const TradeOff& problem);

/// A Pareto front by the ε-constraint method (Haimes, Lasdon & Wismer, 1971). Each point is sought
/// by multistart, and then by continuation from its neighbours on the front. Collective.
std::vector<FrontPoint> optimize(const OptimizeRequest& request, const Communicator& processes,
                                 Monitor& monitor);

}  // namespace filapol

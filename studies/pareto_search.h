#pragma once

#include "studies/optimize.h"

namespace filapol {

/// The best cell of one problem, or the one that comes closest to its limits.
struct ParetoPoint {
  std::vector<Setting> settings;  ///< of the free keys
  PointReport solved;
  bool converged{};
  int agreeing{};  ///< how many of the starts have ended as well as the best
  /// ∂ ln |objective| / ∂ ln |value| of the bound that each free key sits on, and of each limit.
  /// NaN where that does not hold the optimum back.
  std::vector<double> bound_gains, limit_gains;
  std::string unsolvable;  ///< why a cell that the search has tried could not be solved, if any
};

/// A Pareto front by the ε-constraint method (Haimes, Lasdon & Wismer, 1971), for problems that
/// differ in the value of one limit. Each point is sought by multistart, and then by continuation
/// from its neighbours on the front. Collective.
std::vector<ParetoPoint> find_pareto_front(const std::vector<TradeOff>& problems,
                                           const OptimizeRequest& request, Context& context);

}  // namespace filapol

#pragma once

#include <span>

#include "model/result.h"
#include "solver/steady/level.h"

// From a ladder of at least three levels, coarsest first, to values with errors.

namespace filapol {

struct Assessment {
  Estimates observables;
  Accuracy accuracy;
  /// Whether some observable misses the tolerance for want of a finer mesh, not through rounding.
  bool worth_refining{};
};

Assessment assess(const Parameters& p, std::span<const Level> ladder, double tolerance);

/// f(L)
double extrapolate_far_end(std::span<const Level> ladder);

/// The extrapolated densities on the last level's nodes, with their errors.
Profiles extrapolate_profiles(const Parameters& p, std::span<const Level> ladder);

/// Every level must have them. Those of an observable that may be zero are undefined.
Sensitivities extrapolate_sensitivities(std::span<const Level> ladder,
                                        const Estimates& observables);

}  // namespace filapol

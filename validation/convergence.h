#pragma once

#include <vector>

#include "io/report/figure.h"
#include "io/store/summary.h"
#include "model/result.h"
#include "solver/runtime/communicator.h"

namespace filapol {

struct ConvergenceStudy {
  Result best;
  /// For each mesh: its size and cost; the errors and observed orders of observables and profiles;
  /// and from the fourth on, the extrapolated values with their estimated and true errors.
  Json levels;
};

/// Climbs the ladder that `solve` climbs, as far as `count` meshes. The truth is the closed form
/// for D_B = inf, and otherwise the extrapolation from two meshes more. Collective.
ConvergenceStudy study_convergence(const Parameters& p, int count, const Communicator& processes);

/// From the summary of `converge`.
std::vector<Figure> convergence_figures(const Json& summary);

}  // namespace filapol

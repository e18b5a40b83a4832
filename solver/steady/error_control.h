#pragma once

#include <span>

#include "model/result.h"
#include "solver/steady/extrapolation.h"
#include "solver/steady/level.h"

// Extrapolates observables and their errors from a ladder of three or more levels, coarsest first.

namespace filapol {

struct Assessment {
  Estimates observables;
  Accuracy accuracy;
  /// Whether some observable misses the tolerance for want of a finer mesh, not through rounding.
  bool worth_refining{};
};

Assessment assess(const Cell& cell, std::span<const Level> ladder, double tolerance);

/// A mesh that moves with a shock follows the series in h² less closely, so its error estimate is
/// widened by this. See docs/validation.md.
inline constexpr double roughness_of_jams = 5;

Extrapolation extrapolation_over(std::span<const Level> ladder);

/// The largest relative error that the linear algebra has left on any level.
double worst_noise(std::span<const Level> ladder);

/// The extrapolated densities f(0) and f(L) at the filament's ends.
std::array<double, 2> extrapolate_filament_ends(std::span<const Level> ladder);

/// Every level must hold sensitivities. Those of an observable that may be zero are NaN.
Sensitivities extrapolate_sensitivities(std::span<const Level> ladder,
                                        const Estimates& observables);

}  // namespace filapol

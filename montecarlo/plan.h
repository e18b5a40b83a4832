#pragma once

#include <cstdint>
#include <optional>

#include "model/cell.h"

namespace filapol {

enum class WalkMethod { fast, paper };

/// What to simulate, and when to stop: as soon as `precision`, `duration` or `max_seconds` is met.
struct SimulationPlan {
  WalkMethod method = WalkMethod::fast;
  std::uint64_t seed = 1;
  int walkers = 128;
  int bins = 50;
  double step = 0.15;       ///< of the fast walk, in ln s; half the spacing of a network's rings
  double time_step = 1e-6;  ///< of the paper's walk, in s
  double layer = 0.005;     ///< of the paper's walk, in µm

  std::optional<double> precision;    ///< relative, of the main observables
  std::optional<double> duration;     ///< simulated, summed over the walkers
  std::optional<double> max_seconds;  ///< on the wall clock
};

/// Throws InputError for a case or a plan that the walks do not support.
void require_supported(const Cell& cell, const SimulationPlan& plan);

}  // namespace filapol

#pragma once

#include <functional>
#include <optional>

#include "solver/steady/settling.h"

namespace filapol {

/// The period of the oscillation that a rough run has ended in, and the powers' means over it.
///
/// Each mesh of a ladder goes on from where the last has ended, until its cycles repeat. A cycle
/// runs from one rise of the rhythm's signal through its middle to the next. The errors cover the
/// meshes, the time steps, and what still changes from cycle to cycle. It gives nothing if the
/// oscillation dies out on the finer meshes. `pause` is called every few steps. On one process.
std::optional<Estimates> measure_oscillation(const Cell& cell, const Settling& rough,
                                             double tolerance, const std::function<void()>& pause);

}  // namespace filapol

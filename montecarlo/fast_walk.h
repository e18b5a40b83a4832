#pragma once

#include <memory>

#include "montecarlo/walk.h"

namespace filapol {

/// A walk of the continuum model, without reaction layers. See docs/monte-carlo.md.
///
/// Every step lasts an exponentially distributed time. Over such a time, a Brownian path first
/// falls to its minimum by an exponential amount, then rises by an independent one. How far the
/// minimum lies behind a wall is the path's local time there, which decides about binding and
/// measures the density at the wall. The end of the step is a fair sample of where the path spent
/// its time.
///
/// Radial steps are taken in ln s, where diffusion in a plane is a walk on a line whose clock runs
/// as s². The filament and the membrane are then free of bias. The bulk alternates between radial
/// and axial steps, which keeps equilibrium exact and leaves a bias of order `step`².
std::unique_ptr<Walk> make_fast_walk(const Parameters& p, double step);

/// The largest relative bias that has been measured at this step. See docs/monte-carlo.md.
inline double fast_walk_bias(double step) { return 0.12 * step * step; }

}  // namespace filapol

#pragma once

#include <memory>

#include "model/warnings.h"
#include "montecarlo/walk.h"

namespace filapol {

/// The algorithm of Wierenga & ten Wolde: Gaussian steps of a fixed duration, and reactions within
/// a layer along each wall. It converges to the continuum model only as both shrink.
std::unique_ptr<Walk> make_paper_walk(const Parameters& p, double time_step, double layer);

/// The largest rate of a reaction, times the time step.
double largest_chance_per_step(const Parameters& p, double time_step, double layer);

/// The ways in which the time step and the layer are too coarse for this case.
Warnings paper_walk_warnings(const Parameters& p, double time_step, double layer);

}  // namespace filapol

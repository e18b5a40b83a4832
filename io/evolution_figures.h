#pragma once

#include <vector>

#include "io/figure.h"
#include "io/frames.h"

namespace filapol {

/// The observables over time, and the profiles of a few frames.
std::vector<Figure> evolution_figures(const Json& summary, const Listing& frames, const Film& film);

}  // namespace filapol

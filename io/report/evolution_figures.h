#pragma once

#include <vector>

#include "io/report/figure.h"
#include "io/store/frames.h"

namespace filapol {

/// The observables over time, and the profiles of a few frames.
std::vector<Figure> evolution_figures(const Json& summary, const Listing& frames, const Film& film);

}  // namespace filapol

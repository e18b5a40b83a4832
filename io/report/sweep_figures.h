#pragma once

#include <vector>

#include "io/report/figure.h"
#include "io/store/listing.h"
#include "model/design.h"

namespace filapol {

/// Polarization, flux and power over the last two axes that vary: as curves, or as heat maps if
/// both have many values. Further axes are held at their first value.
std::vector<Figure> sweep_figures(const Design& design, const Listing& points);

}  // namespace filapol

#pragma once

#include "io/input/measurement.h"
#include "io/report/figure.h"
#include "io/store/summary.h"

// From the key "fit" of a summary.

namespace filapol {

/// One data set over the line that is fitted to it, and its residuals.
std::vector<Figure> data_figures(const Json& fit, std::size_t set,
                                 const std::vector<double>& positions,
                                 const std::vector<double>& line);

/// A bleach curve before it was normalised.
Figure raw_figure(const Json& fit, std::size_t set, const Measurement& measurement);

/// Of the keys, their combinations, and the blurs and shifts.
std::vector<Figure> profile_figures(const Json& fit);

}  // namespace filapol

#pragma once

#include <string>

#include "model/figure.h"

namespace filapol {

inline constexpr int png_dots_per_inch = 600;

/// The figure's numbers in columns, with a block for each curve that has points.
std::string gnuplot_data(const Figure& figure);

/// A script that draws a picture from the .dat in its folder. That is an SVG, unless the variable
/// `format` is "pdf" or "png".
std::string gnuplot_script(const Figure& figure);

}  // namespace filapol

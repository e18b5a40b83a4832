#pragma once

#include <string>

#include "model/figure.h"

namespace filapol {

/// In pixels. Only a diagram may be wider.
inline constexpr int figure_width = 560;

/// The figure's numbers in columns, with a block for each curve.
std::string gnuplot_data(const Figure& figure);

/// A script that draws the .svg from the .dat in its folder.
std::string gnuplot_script(const Figure& figure);

}  // namespace filapol

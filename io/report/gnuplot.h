#pragma once

#include <string>

#include "io/report/figure.h"

namespace filapol {

/// The stem of a figure's three files: .dat, .gp and .svg.
std::string file_stem(const Figure& figure);

/// The figure's numbers in columns, with a block for each curve.
std::string gnuplot_data(const Figure& figure);

/// A script that draws the .svg from the .dat in its folder.
std::string gnuplot_script(const Figure& figure);

}  // namespace filapol

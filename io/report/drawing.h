#pragma once

#include <filesystem>
#include <functional>

#include "model/figure.h"
#include "model/warnings.h"

namespace filapol {

/// Writes each figure's data, script and SVG. Whatever fails, in `galleries` too, costs only
/// pictures, and is added to the warnings.
std::vector<DrawnFigure> draw_figures(const std::filesystem::path& folder,
                                      const std::function<std::vector<Gallery>()>& galleries,
                                      Warnings& warnings);

}  // namespace filapol

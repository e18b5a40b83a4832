#pragma once

#include <filesystem>
#include <functional>
#include <span>

#include "model/figure.h"
#include "model/warnings.h"

// Runs gnuplot. Whatever fails here costs only pictures.

namespace filapol {

struct Picture {
  std::string bytes;
  std::string problem;  ///< why there are none
};

/// It leaves no files behind.
std::vector<Picture> draw_pictures(std::span<const Figure> figures, PictureFormat format);

/// Writes each figure's data, script and SVG into the folder. Each failure, of `galleries` too, is
/// added to the warnings.
std::vector<DrawnFigure> draw_figures(const std::filesystem::path& folder,
                                      const std::function<std::vector<Gallery>()>& galleries,
                                      Warnings& warnings);

/// Adds its problem, unless it has none or that is there already.
void warn_if_missing(const Picture& picture, Warnings& warnings);

}  // namespace filapol

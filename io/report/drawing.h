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

/// Writes each figure's data, script and picture into the folder.
std::vector<Picture> draw_pictures(const std::filesystem::path& folder,
                                   std::span<const Figure> figures, PictureFormat format);

/// The same without a folder to keep them in.
std::vector<Picture> draw_pictures(std::span<const Figure> figures, PictureFormat format);

/// Draws the SVGs of a report. Each failure, of `galleries` too, is added to the warnings.
std::vector<DrawnFigure> draw_figures(const std::filesystem::path& folder,
                                      const std::function<std::vector<Gallery>()>& galleries,
                                      Warnings& warnings);

/// Adds its problem, unless it has none or that is there already.
void warn_if_missing(const Picture& picture, Warnings& warnings);

}  // namespace filapol

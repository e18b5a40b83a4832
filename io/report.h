#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/document.h"
#include "io/figure.h"

namespace filapol {

struct Gallery {
  std::string heading;  ///< may be empty
  std::vector<Figure> figures;
};

/// Writes report.html, and each figure's data, script and SVG. If gnuplot is missing or fails, the
/// rest is still written, and the reason is returned.
std::vector<std::string> write_report(const std::filesystem::path& folder, const Document& document,
                                      const std::vector<Gallery>& galleries);

}  // namespace filapol

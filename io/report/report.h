#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "io/report/document.h"
#include "io/report/figure.h"
#include "model/warnings.h"

namespace filapol {

struct Gallery {
  std::string heading;  ///< may be empty
  std::vector<Figure> figures;
};

struct Pictures {
  std::string html;
  Warnings warnings;  ///< about those that are missing
};

/// Writes each figure's data, script and SVG. Whatever fails, in `galleries` too, costs only
/// pictures.
Pictures draw_figures(const std::filesystem::path& folder,
                      const std::function<std::vector<Gallery>()>& galleries);

/// Writes report.html.
void write_report(const std::filesystem::path& folder, const Document& document,
                  const Pictures& pictures);

}  // namespace filapol

#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "io/report/figure.h"
#include "io/store/frames.h"
#include "io/store/tidy_table.h"
#include "model/result.h"
#include "model/warnings.h"

namespace filapol {

struct Gallery {
  std::string heading;  ///< may be empty
  std::vector<Figure> figures;
  Warnings warnings;  ///< of what they lack
};

struct Pictures {
  std::string html;
  Warnings warnings;  ///< about those that are missing
};

/// Writes each figure's data, script and SVG. Whatever fails, in `galleries` too, costs only
/// pictures.
Pictures draw_figures(const std::filesystem::path& folder,
                      const std::function<std::vector<Gallery>()>& galleries);

/// What a run leaves besides its summary.
struct Products {
  Listing listing;
  /// If there are any, the listing also becomes `table_name`.csv and a group of result.h5.
  std::vector<Column> columns;
  std::string table_name;
  std::optional<Listing> rows;  ///< of that table, if the summary does not list them
  const Profiles* profiles = nullptr;
  Film film;  ///< of an evolution, whose last frame is `profiles`
  std::function<std::vector<Gallery>()> galleries;
  std::map<std::string, std::string> files;         ///< further texts, by name
  std::map<std::string, std::string> binary_files;  ///< which result.h5 does not repeat
};

/// Writes every file of a result into a folder. Whatever keeps a figure from being drawn becomes a
/// warning of the summary. If the bulk is shared out, a BulkWriter must have begun result.h5.
void save_result(const std::filesystem::path& folder, Json& summary, const Products& products);

}  // namespace filapol

#pragma once

#include <filesystem>

#include "model/errors.h"
#include "studies/any_report.h"

// Results on disk, from any release. A path is a result folder or its HDF5 file. Whatever is wrong
// with one gives an InputError of one line.

namespace filapol {

/// Its points or frames stay in the file, which is open for as long as they live.
AnyReport open_result(const std::filesystem::path& result, bool with_profiles);

/// Its summary as it was written, whichever release wrote it.
std::string stored_summary(const std::filesystem::path& result);

/// What its figures show. Those of earlier releases fail `require_drawable`.
std::vector<Figure> stored_figures(const std::filesystem::path& result);

/// For a summary that could not be read, or whose parts do not fit together.
InputError damaged_summary(const std::filesystem::path& result, std::string_view cause);

/// The bytes of each file of a folder, by name.
using FolderFiles = std::map<std::string, std::string>;
FolderFiles read_files(const std::filesystem::path& folder, const std::vector<std::string>& names);

/// All of a result, in memory.
struct LoadedResult {
  AnyReport report;
  FolderFiles files;
  std::vector<DrawnFigure> figures;
};
LoadedResult load_result(const std::filesystem::path& result);

}  // namespace filapol

#pragma once

#include <filesystem>

#include "studies/any_report.h"

// Results on disk, from any release. A path is a result folder or its HDF5 file. Whatever is wrong
// with one gives an InputError of one line.

namespace filapol {

/// Its points or frames stay in the file, which is open for as long as they live.
AnyReport open_result(const std::filesystem::path& result, bool with_profiles);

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

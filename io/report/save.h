#pragma once

#include <filesystem>

#include "studies/any_report.h"

namespace filapol {

/// Writes every file of a result into a folder, and returns the figures that were drawn. Whatever
/// keeps one from being drawn becomes a warning of the report. If the bulk is shared out, a
/// BulkWriter must have begun result.h5.
std::vector<DrawnFigure> save_result(const std::filesystem::path& folder, AnyReport& report);

}  // namespace filapol

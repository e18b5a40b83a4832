#pragma once

#include <filesystem>
#include <span>

#include "io/store/result_folder.h"
#include "studies/any_report.h"

namespace filapol {

/// Writes every file of a result into a folder, and returns the figures that were drawn. Whatever
/// keeps one from being drawn becomes a warning of the report. If the bulk is shared out, a
/// BulkWriter must have begun result.h5.
std::vector<DrawnFigure> save_result(const std::filesystem::path& folder, AnyReport& report);

/// Draws the pictures that a stored result lacks in these formats, into its folder. Those that it
/// has stay, since the user may have edited them. The warnings are about that folder alone: a
/// picture is missing, or a file was in the way.
Warnings add_pictures(ResultFolder& folder, std::span<const PictureFormat> formats);

}  // namespace filapol

#pragma once

#include <filesystem>

#include "io/summary.h"
#include "model/result.h"

namespace filapol {

/// Writes result.h5, result.xmf, summary.json, filament.csv and membrane.csv into a folder.
void save_steady(const std::filesystem::path& folder, const Json& summary,
                 const Profiles& profiles);

}  // namespace filapol

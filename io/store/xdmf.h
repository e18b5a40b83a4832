#pragma once

#include <filesystem>

#include "studies/report.h"

// result.xmf, which shows ParaView the fields of a result.h5 in the same folder, as the blocks
// bulk, filament and membrane in the plane x = s, y = z. A compartment without states has no block.

namespace filapol {

void write_xdmf(const std::filesystem::path& path, const Profiles& profiles,
                const Network& network);

/// With a time step for each frame.
void write_xdmf(const std::filesystem::path& path, const PointList& frames, const Network& network);

}  // namespace filapol

#pragma once

#include <filesystem>

#include "model/result.h"
#include "solver/runtime/communicator.h"

namespace filapol {

/// Begins result.h5 with a bulk that is shared out, which passes through the root a little at a
/// time. Collective, but only the root needs the folder, and only it throws if writing fails.
void collect_bulk(const Profiles& profiles, const std::filesystem::path& folder,
                  const Communicator& processes);

}  // namespace filapol

#pragma once

#include <filesystem>
#include <vector>

#include "io/store/summary.h"

// The progress of an unfinished run. `request` is what `request_of` gives for its summary.

namespace filapol {

struct Checkpoint {
  std::vector<double> state;
  std::string spool;              ///< the name of a file in the same folder
  std::size_t spooled_bytes = 0;  ///< how much of it belongs to that state
};

void write_checkpoint(const std::filesystem::path& path, const Json& request,
                      const Checkpoint& checkpoint);

/// Throws InputError if the file is damaged, or belongs to another request.
Checkpoint read_checkpoint(const std::filesystem::path& path, const Json& request);

/// That of the run whose checkpoint or result is in a folder, or null if there is none to read.
Json stored_request(const std::filesystem::path& folder);

}  // namespace filapol

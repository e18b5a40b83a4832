#pragma once

#include <filesystem>

#include "studies/any_report.h"
#include "studies/checkpoint.h"

// checkpoint.h5, and whether what a folder holds belongs to the run that is asked for. A run is
// known by the `outline` that its study begins with, and by the `meshes` that it resumes with.

namespace filapol {

struct SavedRun {
  Checkpoint state;
  std::string spool;              ///< the name of a file in the same folder
  std::size_t spooled_bytes = 0;  ///< how much of it belongs to that state
};

void write_checkpoint(const std::filesystem::path& path, const AnyReport& outline,
                      std::string_view meshes, const SavedRun& saved);

/// `kind` is any state of the kind to read. Throws InputError if the file is damaged, or belongs to
/// another run.
SavedRun read_checkpoint(const std::filesystem::path& path, const AnyReport& outline,
                         std::string_view meshes, const Checkpoint& kind);

/// Those of the run whose checkpoint or result is in a folder, or none if there is nothing to read.
ChosenDefaults chosen_defaults_in(const std::filesystem::path& folder);

/// As a clause such as "where seed is 1, not 2". Empty if it is the result of that run.
std::string difference_from(const AnyReport& finished, const AnyReport& outline);

}  // namespace filapol

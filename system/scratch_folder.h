#pragma once

#include <cstdlib>
#include <filesystem>

#include "system/descriptor.h"

namespace filapol {

/// A new folder in TMPDIR or, failing that, /tmp. The destructor removes it with its content.
class ScratchFolder {
 public:
  ScratchFolder() : path_(make_temporary("folder", mkdtemp)) {}
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;  // a destructor has no way to report a failure
    remove_all(path_, ignored);
  }

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

}  // namespace filapol

#include "system/scratch_folder.h"

#include <cstdlib>

#include "system/descriptor.h"

namespace filapol {

ScratchFolder::ScratchFolder() {
  for (const char* parent : {static_cast<const char*>(std::getenv("TMPDIR")), "/tmp"}) {
    if (parent == nullptr || *parent == '\0') continue;
    std::string name = std::filesystem::absolute(parent) / "filapol-XXXXXX";
    if (mkdtemp(name.data()) == nullptr) continue;
    path_ = name;
    return;
  }
  throw_system_error("cannot make a temporary folder in TMPDIR or /tmp");
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;  // a destructor has no way to report a failure
  remove_all(path_, ignored);
}

}  // namespace filapol

#pragma once

#include <filesystem>
#include <functional>
#include <set>
#include <string>

#include "system/scratch_folder.h"

namespace filapol::test {

class Scratch : public ScratchFolder {
 public:
  std::filesystem::path operator/(const std::string& name) const { return path() / name; }

  /// Makes the folders on the way too.
  void write(const std::string& name, std::string_view bytes) const;
  [[nodiscard]] std::string read(const std::string& name) const;
  /// The names in a folder, hidden ones included.
  [[nodiscard]] std::set<std::string> list(const std::string& folder = ".") const;
};

/// A path in the source tree.
std::filesystem::path source_path(const std::string& name);

/// The message of the InputError that `action` throws, or "(accepted)".
std::string refusal(const std::function<void()>& action);

}  // namespace filapol::test

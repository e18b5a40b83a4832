#pragma once

#include <filesystem>
#include <functional>
#include <set>
#include <string>

namespace filapol::test {

/// A folder that is removed with all it holds.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }

  /// Makes the folders on the way too.
  void write(const std::string& name, std::string_view bytes) const;
  [[nodiscard]] std::string read(const std::string& name) const;
  /// The names in a folder, hidden ones included.
  [[nodiscard]] std::set<std::string> list(const std::string& folder = ".") const;

 private:
  std::filesystem::path path_;
};

/// A path in the source tree.
std::filesystem::path source_path(const std::string& name);

/// The message of the InputError that `action` throws, or "(accepted)".
std::string refusal(const std::function<void()>& action);

}  // namespace filapol::test

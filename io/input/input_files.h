#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "model/warnings.h"

namespace filapol {

/// The files that a user has written. Of several processes, one looks and tells the others, since a
/// pipe can be read only once, and a file may be on only one node. All then make the same calls.
class InputFiles {
 public:
  using Look = std::function<std::string()>;
  /// Looks on one process, and returns on all what that returns, or throws what it throws.
  using Share = std::function<std::string(const Look&)>;

  /// For a process that is alone.
  InputFiles() : share_([](const Look& look) { return look(); }) {}
  explicit InputFiles(Share share) : share_(std::move(share)) {}
  /// Only these, which have been decoded already: the copies that a result keeps of its input.
  explicit InputFiles(std::map<std::string, std::string> texts) : texts_(std::move(texts)) {}

  [[nodiscard]] bool exists(const std::filesystem::path& path) const;
  /// A pipe is one too, and a folder is not.
  [[nodiscard]] bool is_file(const std::filesystem::path& path) const;
  [[nodiscard]] bool are_same(const std::filesystem::path& a, const std::filesystem::path& b) const;
  /// The files that a pattern with *, ? or […] names from a folder, with cell2 before cell10.
  [[nodiscard]] std::vector<std::filesystem::path> matching(const std::filesystem::path& folder,
                                                            const std::string& pattern) const;

  /// Reads and decodes. If the encoding had to be assumed, that is added to `warnings`.
  [[nodiscard]] std::string read(const std::filesystem::path& path, std::size_t most_bytes,
                                 Warnings& warnings) const;

 private:
  [[nodiscard]] bool holds(const std::function<bool(std::error_code&)>& test) const;

  Share share_;
  std::optional<std::map<std::string, std::string>> texts_;
};

}  // namespace filapol

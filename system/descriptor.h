#pragma once

#include <filesystem>
#include <string>

namespace filapol {

/// Throws the system's reason for the call that has just failed, after `action`.
[[noreturn]] void throw_system_error(const std::string& action);

/// The move-only owner of a file descriptor.
class Descriptor {
 public:
  Descriptor() = default;
  /// `flags` are those of open(2). A new file gets the usual permissions.
  Descriptor(const std::filesystem::path& path, int flags);
  /// Takes over one that is open. The name is for messages.
  Descriptor(int number, std::string name) : name_(std::move(name)), number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor(Descriptor&& other) noexcept;
  Descriptor& operator=(const Descriptor&) = delete;
  Descriptor& operator=(Descriptor&& other) noexcept;
  ~Descriptor();

  /// A temporary file without a name, in TMPDIR or, failing that, /tmp.
  static Descriptor anonymous();

  /// One that opens nothing, but knows a file again under any name. For a missing file, none.
  static Descriptor marking(const std::filesystem::path& path);

  /// Whether the path leads to this very file, and not to one that has replaced it.
  [[nodiscard]] bool is_at(const std::filesystem::path& path) const;
  [[nodiscard]] int get() const { return number_; }

  /// Fewer bytes come back only at the end of the file.
  [[nodiscard]] std::string read_at(std::size_t offset, std::size_t count) const;
  void write_at(std::size_t offset, std::string_view bytes) const;
  /// Waits until the file, or a folder's entries, are on the disk.
  void sync() const;

 private:
  std::string name_;
  int number_ = -1;
};

void sync_to_disk(const std::filesystem::path& path);

}  // namespace filapol

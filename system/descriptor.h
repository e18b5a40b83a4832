#pragma once

#include <filesystem>
#include <functional>
#include <string>

namespace filapol {

/// Throws the system's reason for the call that has just failed, after `action`.
[[noreturn]] void throw_system_error(const std::string& action);

/// Offers `make` a template for mkstemp(3) in TMPDIR and, if it returns false, another in /tmp.
/// Returns the name that it has made. `kind` is "file" or "folder", for the error message.
std::string make_temporary(const std::string& kind, const std::function<bool(char*)>& make);

/// The move-only owner of a file descriptor.
class Descriptor {
 public:
  Descriptor() = default;
  /// `flags` are those of open(2). A new file gets the usual permissions.
  Descriptor(const std::filesystem::path& path, int flags);
  /// Takes over one that is open. The name is for messages.
  Descriptor(int number, std::string name) : name_(std::move(name)), number_(number) {}
  Descriptor(Descriptor&& other) noexcept;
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

/// An exclusive lock on a file that is there only for it. The lock of a regular file that is open
/// for writing reaches other nodes on NFS and Lustre, unless they are mounted otherwise; that of a
/// directory never does. Nothing tells whether it has, so it must not be the only safeguard.
class FileLock {
 public:
  /// Does not wait. Where the file cannot be made or locked, this holds nothing.
  explicit FileLock(std::filesystem::path path);
  FileLock(const FileLock&) = delete;
  FileLock& operator=(const FileLock&) = delete;
  ~FileLock();

  /// Whether another has it.
  [[nodiscard]] bool was_refused() const { return was_refused_; }

 private:
  std::filesystem::path path_;
  Descriptor file_;
  bool was_refused_ = false;
};

}  // namespace filapol

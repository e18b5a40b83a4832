#pragma once

#include <filesystem>
#include <functional>
#include <string>

namespace filapol {

/// Throws std::system_error for the current errno, with a message that starts with `action`.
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
  /// Takes ownership of an open descriptor. The name is for error messages.
  Descriptor(int number, std::string name) : name_(std::move(name)), number_(number) {}
  Descriptor(Descriptor&& other) noexcept;
  Descriptor& operator=(Descriptor&& other) noexcept;
  ~Descriptor();

  /// A temporary file without a name, in TMPDIR or, failing that, /tmp.
  static Descriptor anonymous();

  /// An O_PATH descriptor, which gives no access to the file, but lets `is_at` recognise it even
  /// after a rename. It is empty if the file does not exist.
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

/// An exclusive flock(2) on a lock file, which exists only while the lock is held. On NFS and
/// Lustre, the lock of a regular file reaches other nodes unless the mount options forbid it; that
/// of a directory never does. A lock cannot tell whether it works, so it needs a fallback.
class FileLock {
 public:
  /// Does not wait for the lock. If the file cannot be made or locked, the run goes on without.
  explicit FileLock(std::filesystem::path path);
  FileLock(const FileLock&) = delete;
  FileLock& operator=(const FileLock&) = delete;
  ~FileLock();

  /// Whether someone else holds the lock.
  [[nodiscard]] bool was_refused() const { return was_refused_; }

 private:
  std::filesystem::path path_;
  Descriptor file_;
  bool was_refused_ = false;
};

}  // namespace filapol

#pragma once

#include <filesystem>

#include "system/descriptor.h"

namespace filapol {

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

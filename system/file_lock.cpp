#include "system/file_lock.h"

#include <cerrno>

#include <fcntl.h>
#include <sys/file.h>

namespace filapol {

FileLock::FileLock(std::filesystem::path path) : path_(std::move(path)) {
  // An owner removes the file as it lets go, so the one that was opened may no longer be the lock.
  constexpr int most_attempts = 10;
  for (int attempt = 0; attempt < most_attempts; ++attempt) {
    file_ = Descriptor(open(path_.c_str(), O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666), path_);
    if (file_.get() < 0) return;
    was_refused_ = flock(file_.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    if (was_refused_ || file_.is_at(path_)) return;
  }
}

FileLock::~FileLock() {
  std::error_code ignored;  // a file that stays locks nobody out
  if (file_.get() >= 0 && !was_refused_) remove(path_, ignored);
}

}  // namespace filapol

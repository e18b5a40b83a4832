#include "system/descriptor.h"

#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

namespace filapol {

void throw_system_error(const std::string& action) {
  throw std::system_error(errno, std::generic_category(), action);
}

std::string make_temporary(const std::string& kind, const std::function<bool(char*)>& make) {
  for (const char* parent : {static_cast<const char*>(std::getenv("TMPDIR")), "/tmp"}) {
    if (parent == nullptr || *parent == '\0') continue;
    std::string name = std::filesystem::absolute(parent) / "filapol-XXXXXX";
    if (make(name.data())) return name;
  }
  throw_system_error("cannot make a temporary " + kind + " in TMPDIR or /tmp");
}

Descriptor::Descriptor(const std::filesystem::path& path, int flags)
    : name_(path), number_(open(path.c_str(), flags | O_CLOEXEC, 0666)) {
  if (number_ < 0) throw_system_error("cannot open " + path.string());
}

Descriptor::Descriptor(Descriptor&& other) noexcept
    : name_(std::move(other.name_)), number_(std::exchange(other.number_, -1)) {}

Descriptor& Descriptor::operator=(Descriptor&& other) noexcept {
  std::swap(name_, other.name_);
  std::swap(number_, other.number_);
  return *this;
}

// A destructor cannot report a failure, so what must reach the disk is synced before.
Descriptor::~Descriptor() {
  if (number_ >= 0) static_cast<void>(close(number_));
}

Descriptor Descriptor::anonymous() {
  Descriptor file;
  file.name_ = make_temporary("file", [&](char* name) {
    file = Descriptor(mkostemp(name, O_CLOEXEC), "");
    return file.number_ >= 0 && unlink(name) == 0;
  });
  return file;
}

Descriptor Descriptor::marking(const std::filesystem::path& path) {
  return {open(path.c_str(), O_PATH | O_CLOEXEC), path};
}

bool Descriptor::is_at(const std::filesystem::path& path) const {
  struct stat held {};
  struct stat named {};
  return fstat(number_, &held) == 0 && stat(path.c_str(), &named) == 0 &&
         held.st_ino == named.st_ino;
}

std::string Descriptor::read_at(std::size_t offset, std::size_t count) const {
  std::string bytes(count, '\0');
  for (std::size_t done = 0; done < count;) {
    const ssize_t more = pread(number_, &bytes[done], count - done, off_t(offset + done));
    if (more < 0) throw_system_error("cannot read " + name_);
    if (more == 0) return bytes.substr(0, done);
    done += more;
  }
  return bytes;
}

void Descriptor::write_at(std::size_t offset, std::string_view bytes) const {
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t more = pwrite(number_, &bytes[done], bytes.size() - done, off_t(offset + done));
    if (more < 0) throw_system_error("cannot write " + name_);
    done += more;
  }
}

void Descriptor::sync() const {
  // EINVAL: this file system has nothing to sync.
  if (fsync(number_) != 0 && errno != EINVAL) throw_system_error("cannot write " + name_);
}

void sync_to_disk(const std::filesystem::path& path) { Descriptor(path, O_RDONLY).sync(); }

FileLock::FileLock(std::filesystem::path path) : path_(std::move(path)) {
  // The holder removes the file when it unlocks, so the file just opened may already be stale.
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

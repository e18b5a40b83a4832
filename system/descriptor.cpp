#include "system/descriptor.h"

#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

namespace filapol {

void throw_system_error(const std::string& action) {
  throw std::system_error(errno, std::generic_category(), action);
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

// What must reach the disk is synced first. A destructor has no way to report a failure.
Descriptor::~Descriptor() {
  if (number_ >= 0) static_cast<void>(close(number_));
}

Descriptor Descriptor::anonymous() {
  Descriptor file;
  for (const char* folder : {static_cast<const char*>(std::getenv("TMPDIR")), "/tmp"}) {
    if (folder == nullptr || *folder == '\0') continue;
    file.name_ = std::filesystem::path(folder) / "filapol-XXXXXX";
    file.number_ = mkostemp(file.name_.data(), O_CLOEXEC);
    if (file.number_ >= 0) break;
  }
  if (file.number_ < 0 || unlink(file.name_.c_str()) != 0)
    throw_system_error("cannot make a temporary file in TMPDIR or /tmp");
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

}  // namespace filapol

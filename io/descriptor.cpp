#include "io/descriptor.h"

#include <cerrno>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <unistd.h>

namespace filapol {

void throw_system_error(const std::string& action) {
  throw std::system_error(errno, std::generic_category(), action);
}

Descriptor::Descriptor(const std::filesystem::path& path, int flags)
    : number_(open(path.c_str(), flags | O_CLOEXEC, 0666)) {
  if (number_ < 0) throw_system_error("cannot open " + path.string());
}

Descriptor::Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}

Descriptor& Descriptor::operator=(Descriptor&& other) noexcept {
  std::swap(number_, other.number_);
  return *this;
}

// What must reach the disk is synced first. A destructor has no way to report a failure.
Descriptor::~Descriptor() {
  if (number_ >= 0) static_cast<void>(close(number_));
}

void sync_to_disk(const std::filesystem::path& path) {
  const Descriptor file(path, O_RDONLY);
  // EINVAL: this file system has nothing to sync.
  if (fsync(file.get()) != 0 && errno != EINVAL)
    throw_system_error("cannot write " + path.string());
}

}  // namespace filapol

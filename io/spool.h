#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>

#include "io/descriptor.h"
#include "io/summary.h"

namespace filapol {

/// A list of JSON records on disk, which keeps a long run's results out of memory. Each record is
/// its length in 20 decimal digits, then that many bytes of CBOR.
class Spool {
 public:
  /// One that disappears with this object.
  Spool() : file_(Descriptor::anonymous()) {}
  /// Opens or makes a file, and keeps its first `bytes`. Throws InputError if it has fewer.
  Spool(const std::filesystem::path& path, std::size_t bytes);

  void append(const Json& record);
  void for_each(const std::function<void(const Json&)>& visit) const;

  /// Waits until all records are on the disk, and returns their size.
  [[nodiscard]] std::size_t sync() const;

 private:
  Descriptor file_;
  std::size_t bytes_ = 0;
};

}  // namespace filapol

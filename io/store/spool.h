#pragma once

#include <array>
#include <cstddef>
#include <filesystem>
#include <functional>
#include <map>
#include <span>

#include "io/store/summary.h"
#include "system/descriptor.h"

namespace filapol {

/// A list of JSON records on disk, which keeps a long run's results out of memory. Each may have an
/// array of numbers attached. On disk, it is two lengths in bytes, of 20 decimal digits each, then
/// CBOR, then the array.
class Spool {
 public:
  /// One that disappears with this object.
  Spool() : file_(Descriptor::anonymous()) {}
  /// A new file.
  explicit Spool(const std::filesystem::path& path);

  /// Appends the records in the first `bytes` of another's file, which its run may still be using.
  /// Throws InputError if it has fewer.
  void take_over(const std::filesystem::path& earlier, std::size_t bytes);
  void append(const Json& record, std::span<const double> attachment = {});
  /// Appends the record of this number, counted from 0. If there is one already, this takes its
  /// place for those who read the spool, but not in the file.
  void put(std::size_t number, const Json& record, std::span<const double> attachment = {});
  void for_each(const std::function<void(const Json&)>& visit) const;
  void for_each_attached(
      const std::function<void(const Json&, std::span<const double>)>& visit) const;

  /// Waits until all records are on the disk, and returns their size.
  [[nodiscard]] std::size_t sync() const;

 private:
  /// Of the record that starts there: the lengths of its CBOR and of its attachment.
  [[nodiscard]] std::array<std::size_t, 2> lengths_at(std::size_t offset) const;
  void walk(bool with_attachments,
            const std::function<void(const Json&, std::span<const double>)>& visit) const;

  Descriptor file_;
  std::size_t bytes_ = 0, records_ = 0;
  std::map<std::size_t, std::pair<Json, std::vector<double>>> replacements_;
};

}  // namespace filapol

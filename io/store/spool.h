#pragma once

#include <array>
#include <filesystem>
#include <map>

#include "studies/report.h"
#include "system/descriptor.h"

namespace filapol {

/// Points or frames on disk, which keeps a long run's results out of memory and lets it resume.
/// Each is stored as two lengths in bytes, of 20 decimal digits each, then its fields in CBOR, and
/// then its densities as an array of doubles.
class Spool {
 public:
  /// A new file, or without a path, one that disappears with this object. The cell is the run's.
  Spool(const std::filesystem::path& path, CellReport cell);

  /// Appends the points in the first `bytes` of another's file, which its run may still be using.
  /// Throws InputError if it has fewer.
  void take_over(const std::filesystem::path& earlier, std::size_t bytes);

  /// Appends the point of this number, counted from 0. If there is one already, this takes its
  /// place for those who read the spool, but not in the file.
  void put(std::size_t number, const PointReport& point);

  [[nodiscard]] std::size_t size() const { return size_; }
  void for_each(const PointList::Visitor& visit, bool with_densities) const;

  /// Waits until all points are on the disk, and returns their size in bytes.
  [[nodiscard]] std::size_t sync() const;

 private:
  /// Of the point that starts there: the lengths of its fields and of its densities.
  [[nodiscard]] std::array<std::size_t, 2> lengths_at(std::size_t offset) const;

  Descriptor file_;
  CellReport cell_;
  std::size_t bytes_ = 0, size_ = 0;
  std::map<std::size_t, PointReport> replacements_;
};

}  // namespace filapol

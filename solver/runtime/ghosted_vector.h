#pragma once

#include <numeric>
#include <vector>

namespace filapol {

/// The number of an unknown.
using Index = int;

/// Consecutive indices for a range-based loop. Clang 14 cannot compile std::views::iota, and
/// boost::irange includes 300 headers.
struct IndexRange {
  struct Counter {
    int value;
    int operator*() const { return value; }
    void operator++() { ++value; }
    bool operator!=(Counter end) const { return value < end.value; }
  };
  int first, last;

  [[nodiscard]] Counter begin() const { return {first}; }
  [[nodiscard]] Counter end() const { return {last}; }
};

/// The half-open range [begin, end).
struct Interval {
  int begin{};
  int end{};

  [[nodiscard]] int size() const { return end - begin; }
  [[nodiscard]] bool contains(int i) const { return i >= begin && i < end; }
  [[nodiscard]] IndexRange indices() const { return {begin, end}; }
};

/// A number for each unknown that a process owns, and for the ghosts: those of its neighbours that
/// its equations involve. They are addressed by global index.
class GhostedVector {
 public:
  explicit GhostedVector(Interval range) : first_(range.begin), values_(range.size()) {}

  double& operator[](Index i) { return values_[std::ptrdiff_t{i} - first_]; }
  double operator[](Index i) const { return values_[std::ptrdiff_t{i} - first_]; }

  [[nodiscard]] Interval range() const { return {first_, first_ + int(values_.size())}; }
  [[nodiscard]] IndexRange indices() const { return range().indices(); }
  /// Cuts the range short, or extends it with zeros.
  void end_at(Index end) { values_.resize(end - first_); }
  [[nodiscard]] double* data() { return values_.data(); }
  [[nodiscard]] const double* data() const { return values_.data(); }

 private:
  Index first_;
  std::vector<double> values_;
};

/// The dot product over the range of `a`. That of `b` must start at the same index.
inline double dot(const GhostedVector& a, const GhostedVector& b) {
  return std::transform_reduce(a.data(), a.data() + a.range().size(), b.data(), 0.0);
}

}  // namespace filapol

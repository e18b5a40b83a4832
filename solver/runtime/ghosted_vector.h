#pragma once

#include <numeric>
#include <vector>

namespace filapol {

/// The number of an unknown.
using Index = int;

/// The half-open range [begin, end).
struct Interval {
  int begin{};
  int end{};

  [[nodiscard]] int size() const { return end - begin; }
  [[nodiscard]] bool contains(int i) const { return i >= begin && i < end; }
};

/// One number for each unknown in a range, addressed by global index.
class Window {
 public:
  explicit Window(Interval range) : first_(range.begin), values_(range.size()) {}

  double& operator[](Index i) { return values_[i - first_]; }
  double operator[](Index i) const { return values_[i - first_]; }

  [[nodiscard]] Interval range() const { return {first_, first_ + int(values_.size())}; }
  [[nodiscard]] double* data() { return values_.data(); }
  [[nodiscard]] const double* data() const { return values_.data(); }

 private:
  Index first_;
  std::vector<double> values_;
};

inline double dot(const Window& a, const Window& b) {
  return std::transform_reduce(a.data(), a.data() + a.range().size(), b.data(), 0.0);
}

}  // namespace filapol

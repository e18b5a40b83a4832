#pragma once

#include <cmath>
#include <numeric>
#include <vector>

#include "solver/layout.h"

namespace filapol {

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

/// The scaled densities that one process can see, each as `offset` + `values[i]`. Near equilibrium
/// the offset is 1, so that a departure of 1e-15 keeps all its digits. Far from it the offset is 0,
/// so that a density of 1e-15 does.
struct State {
  Window values;
  double offset = 0;

  [[nodiscard]] double density(Index i) const { return offset + values[i]; }
};

inline State without_offset(State x) {
  for (Index i = x.values.range().begin; i < x.values.range().end; ++i) x.values[i] += x.offset;
  return {std::move(x.values)};
}

}  // namespace filapol

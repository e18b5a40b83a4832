#pragma once

#include <array>
#include <span>
#include <vector>

#include "model/profiles.h"

// Meshes of one family are uniform in the same smooth coordinate, the node number over the number
// of intervals. Interpolating in that coordinate carries a field from one to another.

namespace filapol {

/// Lagrange interpolation through the nodes nearest to a point.
class Stencil {
 public:
  static constexpr int widest = 8;

  /// `position` counts nodes, from 0 to `intervals`.
  Stencil(int intervals, double position, int count = widest);
  /// For nodes at any increasing positions. Uneven spacing calls for a lower order.
  Stencil(std::span<const double> nodes, double position, int count = 6);

  /// The same for values that have so many more before them.
  [[nodiscard]] Stencil shifted(int nodes) const {
    Stencil moved = *this;
    moved.first_ += nodes;
    return moved;
  }

  /// The interpolant of values[0], values[stride], values[2 stride] …
  [[nodiscard]] double apply(std::span<const double> values, std::size_t stride = 1) const {
    double sum = 0;
    for (int n = 0; n < count_; ++n) sum += weights_[n] * values[(first_ + n) * stride];
    return sum;
  }

 private:
  int count_;
  int first_;
  std::array<double, widest> weights_{};
};

/// Interpolates a line of values onto some points. No values give none, here and below.
std::vector<double> resample(std::span<const double> values, std::span<const Stencil> stencils);

/// Interpolates a bulk field onto the product of two sets of points.
std::vector<double> resample(std::span<const double> values, int columns,
                             std::span<const Stencil> axial, std::span<const Stencil> radial);

/// Profiles at closely spaced nodes, as a histogram between the given edges would see them. The
/// means have no errors.
Profiles bin_means(const Profiles& solved, const std::vector<double>& z_edges,
                   const std::vector<double>& s_edges);

}  // namespace filapol

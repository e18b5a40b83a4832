#include "mesh/resample.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace filapol {
namespace {

/// Takes values at the nodes of an axis to their means over bins, by Gauss's rule of two points on
/// their interpolant.
class BinAverage {
 public:
  BinAverage(const std::vector<double>& nodes, const std::vector<double>& edges, bool radial)
      : sizes_(edges.size() - 1) {
    for (std::size_t bin = 0; bin < sizes_.size(); ++bin) {
      for (double from = edges[bin]; from < std::min(edges[bin + 1], nodes.back());) {
        const double to = std::min(edges[bin + 1], *std::ranges::upper_bound(nodes, from));
        for (const double side : {-1, 1}) {
          const double x = std::lerp(from, to, (1 + side * std::numbers::inv_sqrt3) / 2);
          points_.push_back({bin, Stencil(nodes, x), (to - from) * (radial ? x : 1)});
          sizes_[bin] += points_.back().weight;
        }
        from = to;
      }
    }
  }

  std::vector<double> operator()(std::span<const double> values) const {
    if (values.empty()) return {};
    std::vector<double> means(sizes_.size());
    for (const auto& [bin, stencil, weight] : points_)
      means[bin] += weight / sizes_[bin] * stencil.apply(values);
    return means;
  }

 private:
  struct Point {
    std::size_t bin;
    Stencil stencil;
    double weight;
  };
  std::vector<Point> points_;
  std::vector<double> sizes_;
};

}  // namespace

Stencil::Stencil(int intervals, double position, int count)
    : count_(std::min(count, intervals + 1)),
      first_(std::clamp(int(position) + 1 - count_ / 2, 0, intervals + 1 - count_)) {
  // With even spacing, the products over the nodes below and above each one follow from the last.
  const double offset = position - first_;
  double product = 1;
  for (int n = 0; n < count_; ++n)
    weights_[n] = std::exchange(product, product * (offset - n) / (n + 1));
  product = 1;
  for (int n = count_ - 1; n >= 0; --n)
    weights_[n] *= std::exchange(product, product * (n - offset) / (count_ - n));
}

Stencil::Stencil(std::span<const double> nodes, double position, int count)
    : count_(std::min(count, int(nodes.size()))),
      first_(std::clamp(int(std::ranges::upper_bound(nodes, position) - nodes.begin()) - count_ / 2,
                        0, int(nodes.size()) - count_)) {
  const std::span used = nodes.subspan(first_, count_);
  for (int n = 0; n < count_; ++n) {
    double numerator = 1;
    double denominator = 1;
    for (int k = 0; k < count_; ++k) {
      if (k == n) continue;
      numerator *= position - used[k];
      denominator *= used[n] - used[k];
    }
    weights_[n] = numerator / denominator;
  }
}

std::vector<double> resample(std::span<const double> values, std::span<const Stencil> stencils) {
  if (values.empty()) return {};
  std::vector<double> line(stencils.size());
  for (std::size_t n = 0; n < line.size(); ++n) line[n] = stencils[n].apply(values);
  return line;
}

std::vector<double> resample(std::span<const double> values, int columns,
                             std::span<const Stencil> axial, std::span<const Stencil> radial) {
  if (values.empty()) return {};
  std::vector<double> field;
  field.reserve(axial.size() * radial.size());
  std::vector<double> row(columns);
  for (const Stencil& along : axial) {
    for (std::size_t j = 0; j < row.size(); ++j)
      row[j] = along.apply(values.subspan(j), row.size());
    for (const Stencil& across : radial) field.push_back(across.apply(row));
  }
  return field;
}

Profiles bin_means(const Profiles& solved, const std::vector<double>& z_edges,
                   const std::vector<double>& s_edges) {
  const BinAverage along(solved.z, z_edges, false);
  const BinAverage across(solved.s, s_edges, true);
  const auto in_bulk = [&](std::span<const double> density) {
    const std::size_t rings = s_edges.size() - 1;
    std::vector<std::vector<double>> in_ring(rings);
    for (std::size_t row = 0; row < density.size(); row += solved.s.size()) {
      const auto means = across(density.subspan(row, solved.s.size()));
      for (std::size_t j = 0; j < rings; ++j) in_ring[j].push_back(means[j]);
    }
    std::vector<double> bulk(density.empty() ? 0 : (z_edges.size() - 1) * rings);
    for (std::size_t j = 0; j < rings; ++j) {
      const std::vector<double> means = along(in_ring[j]);
      for (std::size_t i = 0; i < means.size(); ++i) bulk[i * rings + j] = means[i];
    }
    return bulk;
  };
  Profiles means = profiles_like(solved, z_edges, s_edges);
  means.binned = true;
  for (int n = 0; n < solved.layers(); ++n) {
    const auto& [filament, membrane, bulk, side, far_cap] = solved.layer(n);
    means.layer(n) = {{along(filament.density)},
                      {across(membrane.density)},
                      {in_bulk(bulk.density)},
                      {along(side.density)}};
  }
  return means;
}

}  // namespace filapol

#include "mesh/resample.h"

#include <algorithm>
#include <cmath>

namespace filapol {
namespace {

/// Sets the weights of `count` nodes, whose positions `node` gives.
template <class Node>
void set_lagrange_weights(std::span<double> weights, int count, double position, const Node& node) {
  for (int n = 0; n < count; ++n) {
    double numerator = 1;
    double denominator = 1;
    for (int k = 0; k < count; ++k) {
      if (k == n) continue;
      numerator *= position - node(k);
      denominator *= node(n) - node(k);
    }
    weights[n] = numerator / denominator;
  }
}

/// Interpolation overshoots, but neither a density nor an error can be negative.
template <class... Sizes>
Field resample_field(const Field& field, Sizes... sizes) {
  Field result{resample(field.density, sizes...),
               field.error.empty() ? field.error : resample(field.error, sizes...)};
  for (double& density : result.density) density = std::max(density, 0.0);
  for (double& error : result.error) error = std::abs(error);
  return result;
}

}  // namespace

Stencil::Stencil(int intervals, double position)
    : count_(std::min(width, intervals + 1)),
      first_(std::clamp(int(position) + 1 - count_ / 2, 0, intervals + 1 - count_)) {
  set_lagrange_weights(weights_, count_, position, [&](int k) { return double(first_ + k); });
}

Stencil::Stencil(std::span<const double> nodes, double position, int count)
    : count_(std::min(count, int(nodes.size()))),
      first_(std::clamp(int(std::ranges::upper_bound(nodes, position) - nodes.begin()) - count_ / 2,
                        0, int(nodes.size()) - count_)) {
  set_lagrange_weights(weights_, count_, position, [&](int k) { return nodes[first_ + k]; });
}

std::vector<Stencil> stencils(int from, int to) {
  std::vector<Stencil> all;
  all.reserve(to + 1);
  for (int i = 0; i <= to; ++i) all.emplace_back(from, double(i) * from / to);
  return all;
}

std::vector<double> resample(std::span<const double> values, int intervals) {
  std::vector<double> line;
  for (const Stencil& stencil : stencils(int(values.size()) - 1, intervals)) {
    line.push_back(stencil.apply(values));
  }
  return line;
}

std::vector<double> resample(std::span<const double> values, MeshSize from, MeshSize to) {
  return resample(values, from.radial + 1, stencils(from.axial, to.axial),
                  stencils(from.radial, to.radial));
}

std::vector<double> resample(std::span<const double> values, int columns,
                             std::span<const Stencil> axial, std::span<const Stencil> radial) {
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

Profiles resample(const Profiles& profiles, const Mesh& mesh) {
  const MeshSize to = mesh.size();
  return {mesh.z.nodes, mesh.s.nodes, resample_field(profiles.filament, to.axial),
          resample_field(profiles.membrane, to.radial),
          resample_field(profiles.bulk, profiles.size(), to)};
}

}  // namespace filapol

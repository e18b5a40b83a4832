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

/// Takes values at the nodes of an axis to their means over bins, by the midpoint rule on a finer
/// axis.
class MidpointRule {
 public:
  MidpointRule(const std::vector<double>& nodes, const std::vector<double>& edges, bool radial,
               int subdivisions)
      : nodes_(resample(nodes, subdivisions * (int(nodes.size()) - 1))),
        edges_(edges),
        radial_(radial) {}

  std::vector<double> operator()(std::span<const double> coarse) const {
    const std::vector<double> values = resample(coarse, int(nodes_.size()) - 1);
    std::vector<double> means;
    std::size_t first = 0;
    for (std::size_t bin = 0; bin + 1 < edges_.size(); ++bin) {
      double amount = 0;
      double size = 0;
      for (std::size_t i = first; i + 1 < nodes_.size() && nodes_[i] < edges_[bin + 1];
           first = i++) {
        const double from = std::max(nodes_[i], edges_[bin]);
        const double to = std::min(nodes_[i + 1], edges_[bin + 1]);
        if (to <= from) continue;
        const double middle = (from + to) / 2;
        const double weight = (to - from) * (radial_ ? middle : 1);
        amount += weight * std::lerp(values[i], values[i + 1],
                                     (middle - nodes_[i]) / (nodes_[i + 1] - nodes_[i]));
        size += weight;
      }
      means.push_back(amount / size);
    }
    return means;
  }

 private:
  std::vector<double> nodes_;
  const std::vector<double>& edges_;
  bool radial_;
};

/// Richardson's extrapolation of two such rules, which is of fourth order.
auto averager(const std::vector<double>& nodes, const std::vector<double>& edges, bool radial) {
  return [coarse = MidpointRule(nodes, edges, radial, 12),
          fine = MidpointRule(nodes, edges, radial, 24)](std::span<const double> values) {
    std::vector<double> means = fine(values);
    const std::vector<double> rougher = coarse(values);
    for (std::size_t n = 0; n < means.size(); ++n) means[n] += (means[n] - rougher[n]) / 3;
    return means;
  };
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

Profiles bin_means(const Profiles& solved, const std::vector<double>& z_edges,
                   const std::vector<double>& s_edges) {
  const auto along = averager(solved.z, z_edges, false);
  const auto across = averager(solved.s, s_edges, true);
  const std::size_t rings = s_edges.size() - 1;
  std::vector<std::vector<double>> in_ring(rings);
  for (std::size_t i = 0; i < solved.z.size(); ++i) {
    const auto means =
        across(std::span(solved.bulk.density).subspan(i * solved.s.size(), solved.s.size()));
    for (std::size_t j = 0; j < rings; ++j) in_ring[j].push_back(means[j]);
  }
  std::vector<double> bulk((z_edges.size() - 1) * rings);
  for (std::size_t j = 0; j < rings; ++j) {
    const std::vector<double> means = along(in_ring[j]);
    for (std::size_t i = 0; i < means.size(); ++i) bulk[i * rings + j] = means[i];
  }
  return {z_edges, s_edges, {along(solved.filament.density)}, {across(solved.membrane.density)},
          {bulk},  true};
}

}  // namespace filapol

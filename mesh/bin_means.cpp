#include "mesh/bin_means.h"

#include <algorithm>
#include <cmath>

#include "mesh/resample.h"

namespace filapol {
namespace {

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

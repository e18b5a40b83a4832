#include "montecarlo/rings.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "model/scales.h"

namespace filapol {
namespace {

/// Between two radii, the densities may vary on this length. Further off, they are smoother.
struct Feature {
  double from, to, length;
};

std::vector<Feature> radial_features(const Cell& cell) {
  double on_filament = cell.has(Compartment::filament) ? cell.r : cell.R;
  double elsewhere = cell.R - cell.r;
  for (int n = 0; n < std::ssize(cell.species); ++n) {
    const auto [diffusion, from_pole, from_far_end] = decay_lengths(cell, n);
    const auto [in, D, v] = cell.species[n];
    double& shortest = in == Compartment::filament ? on_filament : elsewhere;
    shortest = std::min({shortest, from_pole, from_far_end});
    if (in == Compartment::bulk)
      shortest = std::min(shortest, D / binding_speed(cell, n, Site::membrane));
  }
  std::vector<Feature> features;
  for (const Reaction& reaction : cell.reactions) {
    if (reaction.zone.form == Zone::Form::everywhere) continue;
    const auto [first, last] = extent_of(reaction.site, cell);
    const double width = reaction.zone.width;
    const bool has_edge = reaction.zone.has_edge();
    if (has_edge && (width <= first || width >= last)) continue;
    const double length = has_edge ? std::min(width - first, last - width) : width;
    if (reaction.site == Site::membrane) {
      const double shortest = std::min(length, elsewhere);
      features.push_back(has_edge ? Feature{width, width, shortest / 4}
                                  : Feature{0, 2 * width, std::min(width, 2 * shortest)});
    } else {
      double& shortest = reaction.site == Site::filament ? on_filament : elsewhere;
      shortest = std::min(shortest, length);
    }
  }
  features.push_back({cell.r, cell.r, std::min(on_filament, elsewhere)});
  features.push_back({cell.r, cell.R, (cell.R - cell.r) / 3});
  if (is_rod(cell)) features.push_back({cell.R, cell.R, elsewhere});
  return features;
}

/// Nodes that share out ∫ ds / length equally.
std::vector<double> radial_nodes(const Cell& cell, double spacing) {
  constexpr double substeps = 64;
  const std::vector<Feature> features = radial_features(cell);
  std::vector fine{cell.r};
  for (double s = cell.r; s < cell.R; fine.push_back(s)) {
    double shortest = cell.R;
    for (const auto& [from, to, length] : features)
      shortest = std::min(shortest, length + std::max({0.0, from - s, s - to}));
    s += spacing / substeps * std::max(shortest, 1e-9 * cell.R);
  }
  const auto intervals = std::size_t(std::ceil(double(fine.size()) / substeps));
  std::vector<double> nodes;
  for (std::size_t n = 0; n < intervals; ++n) nodes.push_back(fine[n * fine.size() / intervals]);
  nodes.push_back(cell.R);
  return nodes;
}

}  // namespace

Rings::Rings(const Cell& cell, double step) : edges_{cell.r} {
  const std::vector<double> nodes = radial_nodes(cell, 2 * step);
  for (std::size_t n = 1; n < nodes.size(); ++n) {
    const double inner = nodes[n - 1];
    const double outer = nodes[n];
    // On the axis there is no ln s, and this puts the edge halfway.
    const double log_ratio = inner > 0 ? std::log(outer / inner) : 2;
    conductances_.push_back(2 * std::numbers::pi / log_ratio);
    edges_.push_back(std::sqrt((outer - inner) * (outer + inner) / (2 * log_ratio)));
  }
  edges_.push_back(cell.R);
}

double Rings::area(int ring, const Zone& zone) const {
  double inner = edges_[ring];
  double outer = edges_[ring + 1];
  if (zone.form == Zone::Form::gaussian) {
    const double scale = 2 * zone.width * zone.width;
    return -std::numbers::pi * scale * zone.at(inner) *
           std::expm1((inner - outer) * (inner + outer) / scale);
  }
  if (zone.has_edge())
    (zone.form == Zone::Form::within ? outer : inner) = std::clamp(zone.width, inner, outer);
  return std::numbers::pi * (outer - inner) * (outer + inner);
}

}  // namespace filapol

#include "solver/scheme/states.h"

#include <algorithm>

namespace filapol {

State interpolate(const Profiles& stored, const Discretisation& scheme,
                  std::span<const Stencil> axial, std::span<const Stencil> radial) {
  const Layout& layout = scheme.layout();
  const auto& [z, s] = scheme.mesh();
  const std::vector<double> bulk =
      resample(stored.bulk.density, int(stored.s.size()), axial, radial);
  State x{GhostedVector(layout.ghosted())};
  const auto scaled = [](const Stencil& stencil, const Field& field, double scale) {
    return std::max(0.0, stencil.apply(field.density)) / scale;
  };
  for (int j = 0; j < layout.radial_nodes(); ++j)
    x.values[Layout::cap(j)] = scaled(radial[j], stored.membrane, scheme.scales().membrane);
  for (int i = 0; i < layout.axial_nodes(); ++i) {
    x.values[layout.filament(i)] = scaled(axial[i], stored.filament, scheme.scales().filament);
    if (layout.has_side())
      x.values[layout.side(i)] = scaled(axial[i], stored.side, scheme.scales().membrane);
    for (int j = 0; j < layout.radial_nodes(); ++j) {
      const double share =
          layout.well_mixed() ? z.sizes[i] * s.sizes[j] / bulk_volume(scheme.parameters()) : 1;
      x.values[layout.bulk(i, j)] += share * std::max(0.0, bulk[i * s.nodes.size() + j]);
    }
  }
  return x;
}

State uniform_cytosol(const Discretisation& scheme) {
  const Layout& layout = scheme.layout();
  State x{GhostedVector(layout.ghosted())};
  for (const Index i : layout.owned().indices())
    x.values[i] = double(layout.compartment(i) == Compartment::bulk);
  return x;
}

}  // namespace filapol

#include "solver/scheme/states.h"

#include <algorithm>
#include <cstdlib>

namespace filapol {

State interpolate(const Profiles& stored, const Discretisation& scheme,
                  std::span<const Stencil> axial, std::span<const Stencil> radial) {
  const Layout& layout = scheme.layout();
  const auto& [z, s] = scheme.mesh();
  State x{GhostedVector(layout.ghosted())};
  for (int n = 0; const Species& species : scheme.cell().species) {
    const Fields& fields = stored.of_state(n);
    const auto scaled = [&](double density) { return std::max(0.0, density) / scheme.scale(n); };
    if (species.in == Compartment::bulk) {
      const std::vector<double> bulk =
          resample(fields.bulk.density, int(stored.s.size()), axial, radial);
      for (int node = 0; node < std::ssize(bulk); ++node) {
        const auto [i, j] = std::div(node, layout.radial_nodes());
        const double share =
            species.is_well_mixed() ? z.sizes[i] * s.sizes[j] / bulk_volume(scheme.cell()) : 1;
        x.values[layout.at(n, i, j)] += share * scaled(bulk[node]);
      }
    } else if (species.in == Compartment::filament) {
      for (int i = 0; i <= z.intervals(); ++i)
        x.values[layout.at(n, i, 0)] = scaled(axial[i].apply(fields.filament.density));
    } else {
      for (int j = 0; j <= s.intervals(); ++j)
        x.values[layout.at(n, 0, j)] = scaled(radial[j].apply(fields.membrane.density));
      for (int i = 0; layout.has_side() && i <= z.intervals(); ++i)
        x.values[layout.at(n, i, s.intervals())] = scaled(axial[i].apply(fields.side.density));
    }
    ++n;
  }
  return x;
}

State spread_over_first_species(const Discretisation& scheme) {
  State x{GhostedVector(scheme.layout().ghosted())};
  scheme.for_each_volume([&](int species, Index i, double /*size*/) {
    if (species == 0) x.values[i] = 1 / scheme.scale(0);
  });
  return x;
}

}  // namespace filapol

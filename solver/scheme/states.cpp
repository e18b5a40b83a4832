#include "solver/scheme/states.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <numeric>

#include "solver/scheme/zones.h"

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

State interpolate_linearly(const Profiles& stored, const Discretisation& scheme) {
  const auto lines = [](const std::vector<double>& from, const Axis& to) {
    std::vector<Stencil> all;
    all.reserve(to.nodes.size());
    for (const double node : to.nodes) all.emplace_back(from, node, 2);
    return all;
  };
  return interpolate(stored, scheme, lines(stored.z, scheme.mesh().z),
                     lines(stored.s, scheme.mesh().s));
}

State starting_state(const Discretisation& scheme) {
  const Layout& layout = scheme.layout();
  const Cell& cell = scheme.cell();
  State x{GhostedVector(layout.ghosted())};
  for (const auto& [n, amount, zone] : cell.start) {
    const Species& species = cell.species[n];
    const bool is_on_membrane = species.in == Compartment::membrane;
    const Axis& axis = is_on_membrane ? scheme.membrane() : scheme.mesh().z;
    const std::vector<double> sizes = sizes_within(species.is_well_mixed() ? Zone{} : zone, axis);
    const double full = amount / scheme.scale(n) / std::reduce(sizes.begin(), sizes.end()) /
                        (species.in == Compartment::bulk ? cross_section(cell) : 1);
    const int columns = species.in == Compartment::bulk ? layout.radial_nodes() : 1;
    if (species.is_well_mixed()) x.values[layout.at(n, 0, 0)] += full;
    for (int k = 0; !species.is_well_mixed() && k <= axis.intervals(); ++k) {
      for (int j = 0; j < columns; ++j)
        x.values[is_on_membrane ? layout.membrane(n, k) : layout.at(n, k, j)] +=
            full * (sizes[k] / axis.sizes[k]);
    }
  }
  return x;
}

std::vector<double> amounts_in(const State& x, const Discretisation& scheme) {
  std::vector<double> amounts(scheme.cell().species.size());
  scheme.for_each_volume([&](int species, Index i, double size) {
    amounts[species] += size * scheme.scale(species) * x.density(i);
  });
  return amounts;
}

// By iterative proportional fitting.
void normalise(State& x, const Discretisation& scheme) {
  const std::vector<double> amounts = amounts_in(x, scheme);
  std::vector factors(amounts.size(), 1.0);
  constexpr int most_rounds = 1000;
  double misfit = 1;
  for (int round = 0; round < most_rounds && std::exchange(misfit, 0) > 1e-14; ++round) {
    for (const auto& [amount, counts] : scheme.cell().proteins) {
      double found = 0;
      for (std::size_t n = 0; n < amounts.size(); ++n) found += counts[n] * factors[n] * amounts[n];
      if (found == 0) continue;
      misfit = std::max(misfit, std::abs(amount / found - 1));
      const double most = std::ranges::max(counts);
      for (std::size_t n = 0; n < amounts.size(); ++n)
        factors[n] *= std::pow(amount / found, counts[n] / most);
    }
  }
  scheme.for_each_volume(
      [&](int species, Index i, double /*size*/) { x.values[i] *= factors[species]; });
}

}  // namespace filapol

#include "solver/scheme/states.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <numeric>

#include "mesh/length_scales.h"
#include "solver/scheme/zones.h"

namespace filapol {
namespace {

void interpolate_half(State& x, const Profiles& stored, const Discretisation& scheme, int half,
                      std::span<const Stencil> axial, std::span<const Stencil> radial) {
  const Layout& layout = scheme.layout();
  const auto& [z, s] = scheme.mesh();
  const int pole = layout.pole_rows()[half];
  const double volume = halves(scheme.cell()) * bulk_volume(scheme.cell());
  for (int n = 0; const Species& species : scheme.cell().species) {
    const Fields& fields = stored.of_state(n, half);
    const auto scaled = [&](double density) { return std::max(0.0, density) / scheme.scale(n); };
    if (species.in == Compartment::bulk) {
      const std::vector<double> bulk =
          resample(fields.bulk.density, int(stored.s.size()), axial, radial);
      for (int node = 0; node < std::ssize(bulk); ++node) {
        const auto [i, j] = std::div(node, layout.radial_nodes());
        double& value = x.values[layout.at(n, pole + i, j)];
        value = species.is_well_mixed()
                    ? value + z.sizes[i] * s.sizes[j] / volume * scaled(bulk[node])
                    : scaled(bulk[node]);
      }
    } else if (species.in == Compartment::filament) {
      for (int i = 0; i <= z.intervals(); ++i)
        x.values[layout.at(n, pole + i, 0)] = scaled(axial[i].apply(fields.filament.density));
    } else {
      for (int j = 0; j <= s.intervals(); ++j)
        x.values[layout.at(n, pole, j)] = scaled(radial[j].apply(fields.membrane.density));
      for (int i = 0; layout.has_side() && i <= z.intervals(); ++i)
        x.values[layout.at(n, pole + i, s.intervals())] =
            scaled(axial[i].apply(fields.side.density));
    }
    ++n;
  }
}

void add_deposit(State& x, const Deposit& deposit, const Discretisation& scheme) {
  const Layout& layout = scheme.layout();
  const Cell& cell = scheme.cell();
  const auto& [n, amount, zone] = deposit;
  const Compartment place = cell.species[n].in;
  if (cell.species[n].is_well_mixed()) {
    x.values[layout.at(n, 0, 0)] += amount / scheme.scale(n) / bulk_volume(cell);
    return;
  }
  const Axis& axis = place == Compartment::membrane ? scheme.membrane() : scheme.mesh().z;
  std::vector<std::vector<double>> sizes{sizes_within(zone, axis)};
  if (is_whole_rod(cell)) {
    const auto [seen, origin] = from_far_pole(zone, site_in(place), cell);
    sizes.push_back(sizes_within(seen, axis, -origin));
  }
  double size = 0;
  for (const std::vector<double>& half : sizes) size += std::reduce(half.begin(), half.end());
  const double full = halves(cell) * amount / scheme.scale(n) / size /
                      (place == Compartment::bulk ? cross_section(cell) : 1);
  const int columns = place == Compartment::bulk ? layout.radial_nodes() : 1;
  for (std::size_t half = 0; const int pole : layout.pole_rows()) {
    for (int k = 0; k <= axis.intervals(); ++k) {
      const int sharers =
          k == axis.intervals() && place != Compartment::filament ? halves(cell) : 1;
      for (int j = 0; j < columns; ++j)
        x.values[place == Compartment::membrane ? layout.membrane(n, k, pole)
                                                : layout.at(n, pole + k, j)] +=
            full * (sizes[half][k] / axis.sizes[k]) / sharers;
    }
    ++half;
  }
}

}  // namespace

State interpolate(const Profiles& stored, const Discretisation& scheme,
                  std::span<const Stencil> axial, std::span<const Stencil> radial) {
  State x{GhostedVector(scheme.layout().ghosted())};
  for (int half = 0; half < halves(scheme.cell()); ++half)
    interpolate_half(x, stored, scheme, half, axial, radial);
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
  State x{GhostedVector(scheme.layout().ghosted())};
  for (const Deposit& deposit : scheme.cell().start) add_deposit(x, deposit, scheme);
  return x;
}

std::vector<double> amounts_in(const State& x, const Discretisation& scheme) {
  std::vector<double> amounts(scheme.cell().species.size());
  scheme.for_each_volume([&](int species, Index i, double size) {
    amounts[species] += size * scheme.scale(species) * x.density(i);
  });
  for (double& amount : amounts) amount /= halves(scheme.cell());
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

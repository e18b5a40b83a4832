#pragma once

#include "solver/scheme/flux_lists.h"

// The scheme is the system  M ∂t x + R(x) = 0,  with the residual R, its Jacobian J = ∂R/∂x, and
// the mass matrix M. All three are read off the one list of fluxes. A steady state has R = 0, and
// an implicit time step solves with  shift · M + J.
//
// Matrices are given entry by entry, through add(row, column, value), for the rows of this process.
// Entries that repeat are to be summed.

namespace filapol {

/// For each volume of this process, what leaves it per unit time less what enters. `sources`, if
/// given, holds how fast each unknown is created, ghosts included.
///
/// Each flux is netted before it is added, so this conserves protein to the rounding of the net
/// fluxes. A product with an assembled matrix does so only to that of the gross ones.
inline GhostedVector net_outflow(const Fluxes& fluxes, const State& x,
                                 const GhostedVector* sources = nullptr) {
  const Discretisation& scheme = *fluxes.scheme;
  GhostedVector r(scheme.layout().ghosted());  // the ghosts collect a part of theirs
  fluxes.for_each([&](const auto& flux) {
    flux.for_each_end(
        [&, net = flux.flux(x, sources)](Index i, double taken) { r[i] += taken * net; });
  });
  scheme.for_each_sink([&](Index i, double rate) { r[i] += rate * x.values[i]; });
  if (sources != nullptr)
    scheme.for_each_volume([&](int species, Index i, double size) {
      r[i] -= size * scheme.scale(species) * (*sources)[i];
    });
  return r;
}

/// R(x)
inline GhostedVector residual(const Discretisation& scheme, const State& x,
                              const GhostedVector* sources = nullptr) {
  return net_outflow(fluxes_at(scheme, x), x, sources);
}

/// A term of a flux enters the row of each of its ends.
template <class AnyFlux, class Add>
void add_term(const Layout& layout, const AnyFlux& flux, Index column, double weight,
              const Add& add) {
  flux.for_each_end([&](Index row, double taken) {
    if (layout.owned().contains(row)) add(row, column, taken * weight);
  });
}

/// What one flux adds to J.
template <class AnyFlux, class Add>
void add_to_jacobian(const Layout& layout, const AnyFlux& flux, const Add& add) {
  flux.for_each_derivative(
      [&](Index column, double weight) { add_term(layout, flux, column, weight, add); });
}

/// The columns of `factor` · M that belong to the filament. Its local solution takes −∂t f for a
/// source, which couples neighbours. The rest of M is diagonal.
template <class Add>
void for_each_filament_mass_entry(const Fluxes& fluxes, double factor, const Add& add) {
  if (factor == 0) return;
  const Discretisation& scheme = *fluxes.scheme;
  const Layout& layout = scheme.layout();
  for (const int species : layout.on_filament()) {
    for (const int pole : layout.pole_rows()) {
      for (const int i : layout.rows().indices()) {
        const Index node = layout.at(species, pole + i, 0);
        add(node, node, factor * scheme.scale(species) * scheme.mesh().z.sizes[i]);
      }
    }
  }
  const auto add_sources = [&](const auto& flux, const LinearForm& form) {
    for (const auto& [column, weight] : form.sources) {
      if (weight != 0) add_term(layout, flux, column, -factor * weight, add);
    }
  };
  fluxes.for_each_of(&FluxList::transfers,
                     [&](const Transfer& one) { add_sources(one, one.rest); });
  fluxes.for_each_of(&FluxList::turnovers, [&](const Turnover& one) { add_sources(one, one.net); });
}

/// shift · M + J
template <class Add>
void for_each_jacobian_entry(const Fluxes& jacobian, double shift, const Add& add) {
  const Discretisation& scheme = *jacobian.scheme;
  jacobian.for_each([&](const auto& flux) { add_to_jacobian(scheme.layout(), flux, add); });
  scheme.for_each_sink([&](Index i, double rate) { add(i, i, rate); });
  if (shift == 0) return;
  for_each_filament_mass_entry(jacobian, shift, add);
  scheme.for_each_volume([&](int species, Index i, double size) {
    if (scheme.cell().species[species].in != Compartment::filament)
      add(i, i, shift * size * scheme.scale(species));
  });
}

/// (shift · M + J) v, flux by flux like the residual.
inline GhostedVector jacobian_product(const Fluxes& jacobian, double shift, const State& v) {
  if (shift == 0) return net_outflow(jacobian, v);
  GhostedVector sources = v.values;
  for (const Index i : sources.indices()) sources[i] *= -shift;
  return net_outflow(jacobian, v, &sources);
}

}  // namespace filapol

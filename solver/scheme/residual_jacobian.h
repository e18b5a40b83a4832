#pragma once

#include "solver/scheme/discretisation.h"

// The scheme is the system  M ∂t x + R(x) = 0,  with the residual R, its Jacobian J = ∂R/∂x, and
// the mass matrix M. All three are read off the one list of fluxes. A steady state has R = 0, and
// an implicit time step solves with  shift · M + J.
//
// Matrices are given entry by entry, through add(row, column, value), for the rows of this process.
// Entries that repeat are to be summed.

namespace filapol {

/// R: for each volume of this process, what leaves it per unit time less what enters. `sources`, if
/// given, holds how fast each unknown is created, ghosts included.
///
/// Each flux is netted before it is added, so R conserves protein to the rounding of the net
/// fluxes. A product with an assembled matrix does so only to that of the gross ones.
inline GhostedVector residual(const Discretisation& scheme, const State& x,
                              const GhostedVector* sources = nullptr) {
  GhostedVector r(scheme.layout().ghosted());  // the ghosts collect a part of theirs
  scheme.for_each_flux([&](const auto& flux) {
    const double net = flux.flux(x, sources);
    r[flux.from] += net;
    r[flux.to] -= net;
  });
  scheme.for_each_sink([&](Index i, double rate) { r[i] += rate * x.values[i]; });
  if (sources != nullptr)
    scheme.for_each_volume([&](int species, Index i, double size) {
      r[i] -= size * scheme.scale(species) * (*sources)[i];
    });
  return r;
}

/// A term of a flux leaves one volume and enters another.
template <class Add>
void add_term(const Layout& layout, const Flux& flux, Index column, double weight, const Add& add) {
  if (weight != 0 && layout.owned().contains(flux.from)) add(flux.from, column, weight);
  if (weight != 0 && layout.owned().contains(flux.to)) add(flux.to, column, -weight);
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
void for_each_filament_mass_entry(const Discretisation& scheme, double factor, const Add& add) {
  if (factor == 0) return;
  const Layout& layout = scheme.layout();
  for (const int species : layout.on_filament()) {
    for (const int i : layout.rows().indices()) {
      const Index node = layout.at(species, i, 0);
      add(node, node, factor * scheme.scale(species) * scheme.mesh().z.sizes[i]);
    }
  }
  for (const Transfer& transfer : scheme.transfers()) {
    for (const auto& [column, weight] : transfer.rest.sources)
      add_term(layout, transfer, column, -factor * weight, add);
  }
}

/// shift · M + J
template <class Add>
void for_each_jacobian_entry(const Discretisation& scheme, double shift, const Add& add) {
  scheme.for_each_flux([&](const auto& flux) { add_to_jacobian(scheme.layout(), flux, add); });
  scheme.for_each_sink([&](Index i, double rate) { add(i, i, rate); });
  if (shift == 0) return;
  for_each_filament_mass_entry(scheme, shift, add);
  scheme.for_each_volume([&](int species, Index i, double size) {
    if (scheme.cell().species[species].in != Compartment::filament)
      add(i, i, shift * size * scheme.scale(species));
  });
}

/// (shift · M + J) v, flux by flux like the residual.
inline GhostedVector jacobian_product(const Discretisation& scheme, double shift, const State& v) {
  if (shift == 0) return residual(scheme, v);
  GhostedVector sources = v.values;
  for (const Index i : sources.indices()) sources[i] *= -shift;
  return residual(scheme, v, &sources);
}

}  // namespace filapol

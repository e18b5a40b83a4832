#pragma once

#include "solver/scheme/discretisation.h"

// The matrices of the scheme  M ∂t x + residual(x) = 0,  entry by entry. Each function calls
// add(row, column, value) for rows of this process only. Entries that repeat are to be summed.

namespace filapol {
namespace detail {

/// A flux leaves one volume and enters another.
template <class Add>
void add_flux(Interval owned, const Face& link, Index column, double weight, Add& add) {
  if (weight == 0) return;
  if (owned.contains(link.from)) add(link.from, column, weight);
  if (owned.contains(link.to)) add(link.to, column, -weight);
}

template <class Add>
void add_link(Interval owned, const Face& link, Add& add) {
  add_flux(owned, link, link.from, link.conductance, add);
  add_flux(owned, link, link.to, -link.conductance, add);
}

template <class Add>
void add_transfers(Interval owned, const std::vector<Transfer>& transfers, Add& add) {
  for (const Transfer& transfer : transfers) {
    add_link(owned, transfer.link, add);
    for (const auto& [column, weight] : transfer.rest.densities) {
      add_flux(owned, transfer.link, column, weight, add);
    }
  }
}

}  // namespace detail

/// The columns of M that belong to the filament. Its local solution takes ∂t f for a source, which
/// couples neighbours. The rest of M is diagonal.
template <class Add>
void for_each_filament_inertia(const Discretisation& scheme, Add&& add) {
  const Layout& layout = scheme.layout();
  const double scale = scheme.scales().filament;
  for (int i = layout.rows().begin; i < layout.rows().end; ++i) {
    add(layout.filament(i), layout.filament(i), scale * scheme.mesh().z.sizes[i]);
  }
  for (const auto* group : {&scheme.filament_faces(), &scheme.filament_exchange()}) {
    for (const Transfer& transfer : *group) {
      for (const auto& [column, weight] : transfer.rest.sources) {
        detail::add_flux(layout.owned(), transfer.link, column, -scale * weight, add);
      }
    }
  }
}

/// Of shift · M + ∂ residual / ∂x, all that involves the filament.
template <class Add>
void for_each_filament_derivative(const Discretisation& scheme, double shift, Add&& add) {
  for (const auto* group :
       {&scheme.filament_faces(), &scheme.filament_exchange(), &scheme.hand_over()}) {
    detail::add_transfers(scheme.layout().owned(), *group, add);
  }
  if (shift == 0) return;
  for_each_filament_inertia(
      scheme, [&](Index row, Index column, double value) { add(row, column, shift * value); });
}

/// All of shift · M + ∂ residual / ∂x.
template <class Add>
void for_each_derivative(const Discretisation& scheme, double shift, Add&& add) {
  const Layout& layout = scheme.layout();
  const Interval owned = layout.owned();
  scheme.for_each_face([&](const Face& link) { detail::add_link(owned, link, add); });
  detail::add_transfers(owned, scheme.membrane_exchange(), add);
  for_each_filament_derivative(scheme, shift, add);
  if (shift == 0) return;
  scheme.for_each_volume([&](Index i, double size) {
    if (layout.compartment(i) != Compartment::filament) add(i, i, shift * size * scheme.scale(i));
  });
}

}  // namespace filapol

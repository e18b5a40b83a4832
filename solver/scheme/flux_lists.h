#pragma once

#include "solver/scheme/discretisation.h"

// The fluxes on the filament, and of the reactions that are no plain Exchange. Each is stated once,
// over any kind of number. Over linear forms, that gives its value. Over dual numbers, it gives its
// terms in the Jacobian.

namespace filapol {

/// Those that do not depend on a state, for the constructor of a Discretisation.
FluxList list_linear_fluxes(const Discretisation& scheme);

/// All the fluxes of a scheme, which must outlive this.
struct Fluxes {
  const Discretisation* scheme;
  FluxList nonlinear = {};

  /// It is inlined, since the loops would otherwise reload pointers.
  template <class Visit>
  [[gnu::always_inline]] inline void for_each(Visit&& visit) const {
    for (const int pole : scheme->layout().pole_rows()) {
      scheme->for_each_flux_of_cap(pole, visit);
      scheme->for_each_flux_of_bulk(pole, visit);
      scheme->for_each_flux_of_side(pole, visit);
    }
    for_each_listed(visit);
  }

  /// The fluxes along the filament come first, so that they cancel before smaller ones are added.
  template <class Visit>
  void for_each_listed(Visit&& visit) const {
    for_each_of(&FluxList::transfers, visit);
    for_each_of(&FluxList::turnovers, visit);
  }

  template <class Member, class Visit>
  void for_each_of(Member FluxList::*member, Visit&& visit) const {
    for (const FluxList* list : {&scheme->listed(), &nonlinear}) {
      for (const auto& entry : list->*member) visit(entry);
    }
  }
};

/// The fluxes at a state. They are exact at that state alone, but for any sources.
Fluxes fluxes_at(const Discretisation& scheme, const State& x);

/// Their derivatives there, under the given sources: the linear fluxes whose sum is the Jacobian.
Fluxes jacobian_at(const Discretisation& scheme, const State& x,
                   const GhostedVector* sources = nullptr);

}  // namespace filapol

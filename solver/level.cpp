#include "solver/level.h"

#include <cmath>
#include <limits>

#include "model/groups.h"
#include "solver/balance.h"
#include "solver/measure.h"

namespace filapol {

Level solve_level(const Parameters& p, const MeshFamily& family, MeshSize size,
                  const Communicator& processes) {
  // Sharing out a small system takes longer than for each process to solve all of it.
  const bool alone = is_well_mixed(p) || direct_method(p, size) == LinearMethod::separable;
  const Communicator group = alone ? Communicator::self() : processes;
  const Discretisation scheme(p, family.mesh(size), group.part());
  const auto [state, noise, solver] = find_balance(scheme, group);
  const Totals totals = measure_totals(scheme, state, group);

  Values observables = primary_observables(p, totals);
  const bool has_spot = why_not_finite(p, Observable::spot_half_width).empty();
  observables[Observable::spot_half_width] = has_spot
                                                 ? spot_half_width(scheme, state, family, group)
                                                 : std::numeric_limits<double>::quiet_NaN();
  if (std::isnormal(delta(p))) {  // every reaction runs both ways
    for (const auto& [id, rate] : measure_dissipation(scheme, state, group))
      observables[id] = rate / protein(totals);
  }
  return {size, observables, measure_profiles(scheme, state, protein(totals), group), noise};
}

}  // namespace filapol

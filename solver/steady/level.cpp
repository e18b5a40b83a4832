#include "solver/steady/level.h"

#include <cmath>
#include <limits>

#include "model/readout.h"
#include "model/thermodynamics.h"
#include "solver/scheme/measure.h"
#include "solver/scheme/states.h"
#include "solver/steady/balance.h"
#include "solver/steady/newton.h"
#include "solver/steady/root.h"
#include "solver/steady/sensitivity.h"

namespace filapol {

Level measure_level(const Discretisation& scheme, const Balance& balance, const MeshFamily& family,
                    const Communicator& group, const Tangents& tangents) {
  const Cell& cell = scheme.cell();
  const State& state = balance.state;
  Totals totals = measure_totals(scheme, state, group);
  if (has_dissipation(cell)) add_dissipation(totals, scheme, state, group);
  Values observables = observe(cell, totals);
  if (cell.paper) {
    const bool has_spot = why_not_finite(cell, Observable::spot_half_width).empty();
    observables[Observable::spot_half_width] =
        has_spot ? spot_half_width(scheme, state, family, group) : NAN;
  }
  Profiles profiles = measure_profiles(
      scheme, state, is_linear(cell) ? totals.protein() / total_amount(cell) : 1, group);

  std::vector<Values> nearby;
  for (const Cell& neighbour : tangents.neighbours)
    nearby.push_back(observe_nearby(neighbour, scheme, balance, group));
  return {.size = scheme.mesh().size(),
          .observables = observables,
          .profiles = std::move(profiles),
          .noise = balance.noise,
          .sensitivities = tangents.sensitivities ? measure_sensitivities(scheme, balance, group)
                                                  : Sensitivities{},
          .nearby = std::move(nearby),
          .totals = as_reported(cell, totals),
          .iterations = balance.solver->iterations()};
}

Level solve_level(const Cell& cell, const MeshFamily& family, MeshSize size,
                  const Communicator& processes, const LevelOptions& options) {
  if (!is_linear(cell)) {
    const Root root = find_root_near(options.guess, cell,
                                     [&](const Cell& widened, const std::vector<double>& shocks) {
                                       return family.centred_on(shocks, widened).mesh(size);
                                     });
    Level level = measure_level(*root.scheme, root.balance, family.centred_on(root.shocks, cell),
                                Communicator::self(), options.tangents);
    level.shocks = root.shocks;
    level.off_shock = !root.is_centred;
    return level;
  }

  // Sharing out a small system takes longer than for each process to solve all of it.
  const bool alone = !is_shared_out(cell) || direct_method(cell, size) == LinearMethod::separable;
  const Communicator group = alone ? Communicator::self() : processes;
  const Discretisation scheme(cell, family.mesh(size), group.part());
  Level level = measure_level(scheme, find_balance(scheme, group), family, group, options.tangents);
  if (group.part().count > 1) {
    for (int n = 0; n < level.profiles.layers(); ++n) {
      if (n > 0 && cell.species[n - 1].in != Compartment::bulk) continue;
      std::vector<double>& bulk = level.profiles.layer(n).bulk.density;
      bulk.resize(level.profiles.s.size() * scheme.layout().rows().size());
      bulk = group.concatenate(bulk);
    }
    level.profiles.first_row.reset();
  }
  return level;
}

Level solve_level_near(const Level& solved, const Cell& cell, const MeshFamily& family) {
  const MeshFamily centred = family.centred_on(solved.shocks, cell);
  const Discretisation scheme(cell, centred.mesh(solved.size));
  const std::optional<Balance> root = find_root(
      scheme, interpolate_linearly(solved.profiles, scheme), direct_method(scheme), {1e-10});
  if (!root) throw NotConverged("Newton's method fails from the steady state of a nearby cell.");
  Level level = measure_level(scheme, *root, centred, Communicator::self());
  level.shocks = solved.shocks;
  return level;
}

Level solve_large_level(const Cell& cell, const MeshFamily& family, MeshSize size,
                        const Communicator& processes) {
  const bool joins_species =
      cell.species_in(Compartment::bulk).size() > 1 && total_drive(cell) >= 1;
  const Discretisation scheme(cell, family.mesh(size), processes.part(), {},
                              joins_species ? Scaling::by_lumped_amounts(cell) : Scaling(cell));
  const auto solve_by = [&](LinearMethod method) {
    return measure_level(scheme, find_balance(scheme, method, processes), family, processes);
  };
  constexpr double most_factorised_cells = 500'000;
  try {
    return solve_by(LinearMethod::multigrid);
  } catch (const NotConverged&) {  // as where the densities span a hundred decades
    if (size.cells() > most_factorised_cells) throw;
    return solve_by(LinearMethod::sparse_lu);
  }
}

}  // namespace filapol

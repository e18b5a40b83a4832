#include "solver/steady/level.h"

#include <cmath>
#include <limits>

#include "model/groups.h"
#include "solver/scheme/measure.h"
#include "solver/steady/balance.h"
#include "solver/steady/jam.h"
#include "solver/steady/sensitivity.h"

namespace filapol {

namespace {

Level measure_level(const Discretisation& scheme, const Balance& balance, const MeshFamily& family,
                    const Communicator& group, const Tangents& tangents = {}) {
  const Parameters& p = scheme.parameters();
  const State& state = balance.state;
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
  Profiles profiles = measure_profiles(scheme, state, is_linear(p) ? protein(totals) : 1, group);
  observables[Observable::membrane_far_density] = far_density(profiles);
  std::vector<Values> nearby;
  for (const Parameters& neighbour : tangents.neighbours)
    nearby.push_back(observe_nearby(neighbour, scheme, balance, group));
  return {.size = scheme.mesh().size(),
          .observables = observables,
          .profiles = std::move(profiles),
          .noise = balance.noise,
          .sensitivities = tangents.sensitivities ? measure_sensitivities(scheme, balance, group)
                                                  : Sensitivities{},
          .nearby = std::move(nearby),
          .iterations = balance.solver->iterations()};
}

}  // namespace

Level solve_level(const Parameters& p, const MeshFamily& family, MeshSize size,
                  const Communicator& processes, const LevelOptions& options) {
  if (!is_linear(p)) {
    const Jam jam = find_jam(
        p,
        [&](const Parameters& q, double shock) {
          return MeshFamily(q, {.shock = shock}).mesh(size);
        },
        options.guess);
    Level level = measure_level(jam.scheme, jam.balance, MeshFamily(p, {.shock = jam.shock}),
                                Communicator::self(), options.tangents);
    level.shock = jam.shock;
    level.off_shock = !jam.settled;
    return level;
  }

  // Sharing out a small system takes longer than for each process to solve all of it.
  const bool alone = !is_shared_out(p) || direct_method(p, size) == LinearMethod::separable;
  const Communicator group = alone ? Communicator::self() : processes;
  const Discretisation scheme(p, family.mesh(size), group.part());
  Level level = measure_level(scheme, find_balance(scheme, group), family, group, options.tangents);
  if (group.part().count > 1) {
    level.profiles.bulk.density.resize(level.profiles.s.size() * scheme.layout().rows().size());
    level.profiles.bulk.density = group.concatenate(level.profiles.bulk.density);
    level.profiles.first_row.reset();
  }
  return level;
}

Level solve_large_level(const Parameters& p, const MeshFamily& family, MeshSize size,
                        const Communicator& processes) {
  const Discretisation scheme(p, family.mesh(size), processes.part());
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

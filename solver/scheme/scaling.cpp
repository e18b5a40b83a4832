#include "solver/scheme/scaling.h"

#include <cmath>

#include "model/thermodynamics.h"

namespace filapol {

Scaling::Scaling(const Cell& cell)
    : densities(balanced_densities(cell)), work(cell.reactions.size()) {
  if (!densities.empty()) {
    in_balance = is_linear(cell);
    const std::vector<int> in_bulk = cell.species_in(Compartment::bulk);
    const double unit = densities[in_bulk.empty() ? 0 : in_bulk[0]];
    for (double& density : densities) density /= unit;
    for (const Cycle& cycle : cell.cycles) {
      if (std::isfinite(cycle.affinity)) work[cycle.steps[0].reaction] = cycle.affinity;
    }
    return;
  }
  // Equal amounts in all species.
  for (const Species& species : cell.species)
    densities.push_back(bulk_volume(cell) / size_of(species.in, cell));
  for (int n = 0; const Reaction& reaction : cell.reactions) {
    if (reaction.is_two_way()) {
      work[n] = std::log(cell.transition({n, 1}).rate * densities[reaction.from]) -
                std::log(cell.transition({n, -1}).rate * densities[reaction.to]);
    }
    ++n;
  }
}

}  // namespace filapol

#include "solver/scheme/scaling.h"

#include <algorithm>
#include <cmath>

#include "model/markov_chain.h"
#include "model/thermodynamics.h"

namespace filapol {

Scaling::Scaling(const Cell& cell)
    : densities(balanced_densities(cell)), work(cell.reactions.size()) {
  if (densities.empty()) {
    set_amounts(cell, std::vector(cell.species.size(), 1.0));
    return;
  }
  in_balance = is_linear(cell);
  const std::vector<int> in_bulk = cell.species_in(Compartment::bulk);
  const double unit = densities[in_bulk.empty() ? 0 : in_bulk[0]];
  for (double& density : densities) density /= unit;
  for (const Cycle& cycle : cell.cycles) {
    if (std::isfinite(cycle.affinity)) work[cycle.steps[0].reaction] = cycle.affinity;
  }
}

Scaling Scaling::by_lumped_amounts(const Cell& cell) {
  std::vector<double> amounts = lumped_amounts(cell);
  for (double& amount : amounts) amount = std::max(amount, 1e-30);
  Scaling scaling(cell);
  scaling.set_amounts(cell, amounts);
  return scaling;
}

void Scaling::set_amounts(const Cell& cell, const std::vector<double>& amounts) {
  in_balance = false;
  densities.clear();
  for (std::size_t n = 0; const Species& species : cell.species)
    densities.push_back(amounts[n++] * bulk_volume(cell) / size_of(species.in, cell));
  for (int n = 0; const Reaction& reaction : cell.reactions) {
    if (reaction.is_two_way()) {
      work[n] = std::log(cell.transition({n, 1}).rate * densities[reaction.from]) -
                std::log(cell.transition({n, -1}).rate * densities[reaction.to]);
    }
    ++n;
  }
}

}  // namespace filapol

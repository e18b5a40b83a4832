#include "solver/scheme/scaling.h"

#include <algorithm>
#include <cmath>

#include "model/markov_chain.h"
#include "model/thermodynamics.h"

namespace filapol {

Scaling::Scaling(const Cell& cell) : work(cell.reactions.size()) {
  if (!is_first_order(cell)) {
    std::vector<double> amounts(cell.species.size());
    for (int n = 0; n < std::ssize(amounts); ++n)
      amounts[n] = (cell.most_of(n) > 0 ? cell.most_of(n) : 1) / bulk_volume(cell);
    set_amounts(cell, amounts);
    return;
  }
  densities = balanced_densities(cell);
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
  for (int n = 0; n < std::ssize(cell.reactions); ++n) {
    if (!cell.reactions[n].is_two_way()) continue;
    work[n] = std::log(cell.rate(n, 1)) - std::log(cell.rate(n, -1));
    for (const auto [species, count] : cell.reactions[n].changes())
      work[n] -= count * std::log(densities[species]);
  }
}

}  // namespace filapol

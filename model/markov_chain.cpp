#include "model/markov_chain.h"

#include <algorithm>
#include <numeric>

#include "model/reachability.h"

namespace filapol {

double size_within(const Geometry& g, Site site, const Zone& zone) {
  if (site == Site::tip) return 1;
  const auto up_to = [&](double position) {
    const auto [first, last] = extent_of(site, g);
    position = std::clamp(position, first, last);
    if (site != Site::membrane) return position * (site == Site::bulk ? cross_section(g) : 1);
    return membrane_area({g.r, std::min(position, g.R), std::max(0.0, position - g.R), g.shape});
  };
  if (zone.form == Zone::Form::everywhere) return up_to(INFINITY);
  if (zone.form == Zone::Form::gaussian) return up_to(extent_of(site, g)[0] + 1.3 * zone.width);
  return zone.form == Zone::Form::within ? up_to(zone.width) : up_to(INFINITY) - up_to(zone.width);
}

double lumped_rate(const Cell& cell, const Transition& transition) {
  return transition.rate * size_within(cell, transition.site, transition.zone) /
         size_of(cell.species[transition.from].in, cell);
}

// By the elimination of Grassmann, Taksar & Heyman (1985), which never subtracts.
std::vector<double> lumped_amounts(const Cell& cell) {
  const std::vector<bool> occupied = occupied_species(cell);
  const int count = int(occupied.size());
  std::vector rates(count, std::vector(count, 0.0));
  for (const Transition& transition : transitions_of(cell)) {
    if (occupied[transition.from])
      rates[transition.from][transition.to] += lumped_rate(cell, transition);
  }
  std::vector leaving(count, 0.0);
  for (int last = count - 1; last > 0; --last) {
    leaving[last] = std::accumulate(rates[last].begin(), rates[last].begin() + last, 0.0);
    for (int from = 0; from < last && leaving[last] > 0; ++from) {
      for (int to = 0; to < last && rates[from][last] > 0; ++to)
        rates[from][to] += rates[from][last] * (rates[last][to] / leaving[last]);
    }
  }
  std::vector amounts(count, 0.0);
  for (int n = 0; n < count; ++n) {
    if (occupied[n] && leaving[n] == 0) amounts[n] = 1;
    for (int from = 0; from < n && leaving[n] > 0; ++from)
      amounts[n] += amounts[from] * rates[from][n] / leaving[n];
    const double sum = std::reduce(amounts.begin(), amounts.end());
    for (double& amount : amounts) amount /= sum > 0 ? sum : 1;
  }
  return amounts;
}

}  // namespace filapol

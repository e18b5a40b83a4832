#include "model/scales.h"

#include <algorithm>
#include <cmath>

#include "model/groups.h"
#include "model/markov_chain.h"

namespace filapol {

DecayLengths decay_lengths(double D, double v, double k) {
  if (std::isinf(D)) return {D, D, D};
  // The two roots of D/l² ∓ v/l = k, each in the form that does not cancel.
  const double speed = (std::abs(v) + std::sqrt(v * v + 4 * D * k)) / 2;
  const double against_drift = D / speed;
  const double with_drift = k > 0 ? speed / k : INFINITY;
  return {std::sqrt(D / k), v >= 0 ? against_drift : with_drift,
          v >= 0 ? with_drift : against_drift};
}

DecayLengths decay_lengths(const Cell& cell, int species) {
  return decay_lengths(cell.species[species].D, cell.species[species].v,
                       leaving_rate(cell, species));
}

double leaving_rate(const Cell& cell, int species) {
  const bool is_in_bulk = cell.species[species].in == Compartment::bulk;
  double sum = 0;
  for (const Transition& transition : transitions_of(cell)) {
    if (transition.from != species || transition.site == Site::tip) continue;
    if (!is_in_bulk || transition.site == Site::bulk) sum += transition.rate;
  }
  return sum;
}

double binding_speed(const Cell& cell, int species, Site wall) {
  double sum = 0;
  for (const Transition& transition : transitions_of(cell)) {
    if (transition.site == wall && transition.from == species) sum += transition.rate;
  }
  if (wall == Site::filament && sum > 0) sum /= filament_circumference(cell);
  return sum;
}

double exchange_time(const Cell& cell) {
  const double caps = membrane_area(cell) / cross_section(cell);
  double sum = 0;
  for (const Transition& transition : transitions_of(cell)) {
    const bool is_back_step =  // which drains the cap long before the side
        transition.site == Site::tip && cell.species[transition.from].in == Compartment::membrane;
    sum += lumped_rate(cell, transition) * (is_back_step ? caps : 1);
  }
  return sum > 0 ? 1 / sum : cell.L * cell.L / std::min(cell.species[0].D, 1e6);
}

double relaxation_time(const Cell& cell) {
  if (cell.paper) return relaxation_time(*cell.paper);
  const std::vector<double> amounts = lumped_amounts(cell);
  std::vector leaving(amounts.size(), 0.0);
  for (const Transition& transition : transitions_of(cell))
    leaving[transition.from] += lumped_rate(cell, transition);
  double slowest = 0;
  double along = 0;  // the mean diffusion constants
  double across = 0;
  double on_filament = 0;
  for (std::size_t n = 0; n < amounts.size(); ++n) {
    // A species that holds most of the protein is refilled as soon as the others have emptied.
    if (leaving[n] > 0) slowest = std::max(slowest, (1 - amounts[n]) / leaving[n]);
    if (amounts[n] == 0) continue;
    const auto& [in, D, v] = cell.species[n];
    along += amounts[n] *
             (in == Compartment::membrane && !is_rod(cell) ? 0 : D + std::abs(v) * cell.L / 10);
    across += amounts[n] * (in == Compartment::filament ? 0 : D);
    on_filament += in == Compartment::filament ? amounts[n] : 0;
  }
  return std::max({slowest, along > 0 ? cell.L * cell.L / (10 * along) : 0,
                   across > 0 ? (1 - on_filament) * cell.R * cell.R / (15 * across) : 0});
}

}  // namespace filapol

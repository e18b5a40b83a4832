#include "model/error_floors.h"

#include <algorithm>
#include <limits>

#include "model/groups.h"
#include "model/markov_chain.h"
#include "model/paper_observables.h"
#include "model/readout.h"
#include "model/thermodynamics.h"

namespace filapol {
namespace {

ErrorFloors paper_floors(const Parameters& p, const Values& values, double share,
                         double tolerance) {
  using enum Observable;
  ErrorFloors found{.gross = gross_sizes(p, values, share),
                    .unavoidable = rounding_of_delta(p, values)};
  // If the drives oppose each other, the flux may stall. If not, the floor need only allow for
  // rounding.
  const bool may_stall = p.v_F * log_delta(p) > 0;
  const double fraction =
      std::max(may_stall ? 1e-4 * tolerance : 0, std::min(1e-12, 1e-2 * tolerance));
  for (const auto& [id, size] : found.gross)
    found.floors[id] = std::max(fraction * size, 2 * found.unavoidable[id]);
  // A rod's far end is its background, which experiments see.
  if (is_rod(p))
    found.floors[membrane_far_density] = tolerance * 1e-6 * values.at(membrane_center_density);
  for (const auto& [id, value] : values) {
    if (id != entropy_production && common_info(id).role != Role::budget) continue;
    found.gross[id] = found.gross[power];  // dissipation cancels and rounds as the power does
    found.unavoidable[id] = found.unavoidable[power];
  }
  return found;
}

/// The errors of a declared network's fluxes and powers, if each net flux errs by `of_reactions`
/// times its traffic, and each drift by `of_motors` times its speed.
Values effect_of_fluxes(const Cell& cell, const Totals& totals, double of_reactions,
                        double of_motors) {
  using enum Observable;
  const auto of_flux = [&](int n) { return of_reactions * totals.reactions[n].traffic; };
  double transport = 0;
  double fuel = 0;
  for (std::size_t n = 0; const auto& [in, D, v] : cell.species)
    transport += of_motors * v * v / D * totals.species[n++].amount;
  for (int n = 0; n < std::ssize(cell.reactions); ++n)
    fuel += of_flux(n) * std::abs(cell.reactions[n].drive);
  double binding = fuel;
  for (const auto& [steps, affinity, drive, varies] : cell.cycles) {
    if (std::isfinite(affinity)) binding += of_flux(steps[0].reaction) * std::abs(affinity - drive);
  }
  for (int n = 0; n < std::ssize(cell.reactions); ++n)
    binding += cell.reactions[n].varies() ? of_flux(n) : 0;
  Values effects{
      {power_transport, transport}, {power_binding, binding}, {power, transport + binding}};
  for (const ObservableInfo& observable : cell.network->observables) {
    if (observable.measure == Measure::flux) effects[observable.id] = of_flux(observable.subject);
    if (observable.measure == Measure::power_fuel) effects[observable.id] = fuel;
  }
  return effects;
}

/// The same for a steady state's dissipation. Near balance, that of a reaction is its flux squared
/// over its traffic. That of a species is what the others leave of the power.
void add_effect_on_dissipation(const Cell& cell, const Totals& totals, double of_reactions,
                               Values& effects) {
  double sum = effects[Observable::power];
  for (const ObservableInfo& observable : cell.network->observables) {
    if (observable.measure != Measure::reaction_dissipation) continue;
    const auto [flux, traffic, dissipation, work] = totals.reactions[observable.subject];
    const double typical =
        std::isfinite(dissipation) ? std::sqrt(std::abs(dissipation) * traffic) : traffic;
    sum += effects[observable.id] = of_reactions * (2 * typical + of_reactions * traffic);
  }
  effects[Observable::entropy_production] = sum;
  for (const ObservableInfo& observable : cell.network->observables) {
    if (observable.measure == Measure::state_dissipation) effects[observable.id] = sum;
  }
}

/// Gives the amount and the densities of each species this share of its amount or its mean density.
void add_share_of_means(const Cell& cell, const Totals& totals, double share, Values& sizes) {
  for (const ObservableInfo& observable : cell.network->observables) {
    if (observable.measure < Measure::amount || observable.measure > Measure::far) continue;
    const int n = observable.subject;
    sizes[observable.id] =
        share * totals.species[n].amount /
        (observable.measure == Measure::amount ? 1 : reported_size(cell, cell.species[n].in));
  }
}

/// Passes `errors` on to the formulas, together with a `relative` error of each observable.
void add_effect_on_formulas(const Cell& cell, const Values& values, double relative,
                            Values& errors) {
  Estimates estimates;
  for (const auto& [id, value] : values)
    estimates[id] = {value, relative * std::abs(value) + (errors.contains(id) ? errors[id] : 0)};
  add_formulas(cell, estimates);
  for (const auto& [id, estimate] : estimates) {
    if (cell.info(id).measure == Measure::formula)
      errors[id] = std::isfinite(estimate.error) ? estimate.error : 0;
  }
}

/// Adds a millionth of what each species and reaction would have if the cell were well mixed. What
/// is far below that lies in an exponential tail, which no mesh gets to a relative tolerance.
/// Unless the cell is first order, all that a species could hold stands in for what it would have.
Totals with_trace_of_lumped_state(const Cell& cell, Totals totals) {
  constexpr double trace = 1e-6;
  std::vector<double> amounts =
      is_first_order(cell) ? lumped_amounts(cell) : std::vector(cell.species.size(), 1.0);
  for (int n = 0; n < std::ssize(amounts); ++n)
    totals.species[n].amount += trace * (amounts[n] *= cell.most_of(n));
  for (const Transition& transition : transitions_of(cell))
    totals.reactions[transition.reaction].traffic +=
        trace * amounts[transition.from] * lumped_rate(cell, transition);
  return totals;
}

ErrorFloors declared_floors(const Cell& cell, const Values& values, const Totals& totals,
                            double share, double tolerance) {
  const Totals with_trace = with_trace_of_lumped_state(cell, totals);
  const auto effect = [&](const Totals& sizes, double of_reactions, double of_motors) {
    Values effects = effect_of_fluxes(cell, sizes, of_reactions, of_motors);
    add_effect_on_dissipation(cell, sizes, of_reactions, effects);
    return effects;
  };
  const bool has_affinity = std::ranges::any_of(cell.cycles, [](const Cycle& cycle) {
    return std::isfinite(cycle.affinity) && cycle.affinity != 0;
  });
  const double of_rates = has_affinity ? 8 * std::numeric_limits<double>::epsilon() : 0;
  const double fraction = 1e-3 * tolerance;  // of what cancels, since any net flux may stall
  ErrorFloors found{effect(with_trace, std::max(fraction * share, 2 * of_rates), fraction),
                    effect(totals, share, 1), effect(totals, of_rates, 0)};
  add_share_of_means(cell, with_trace, fraction, found.floors);
  add_effect_on_formulas(cell, values, fraction, found.floors);
  add_effect_on_formulas(cell, values, 1, found.gross);
  add_effect_on_formulas(cell, values, 0, found.unavoidable);
  return found;
}

}  // namespace

ErrorFloors steady_floors(const Cell& cell, const Values& values, const Totals& totals,
                          double tolerance) {
  // Near equilibrium the linear solver works with the departure from it, and only that can cancel.
  const double share = is_linear(cell) ? std::min(1.0, total_drive(cell)) : 1;
  if (cell.paper) return paper_floors(*cell.paper, values, share, tolerance);
  return declared_floors(cell, values, totals,
                         share < 1 && balanced_densities(cell).empty() ? 1 : share, tolerance);
}

Values frame_sizes(const Cell& cell, const Values& values, const Totals& totals) {
  using enum Observable;
  if (cell.paper) {
    Values sizes = gross_sizes(*cell.paper, values, 0.1);
    sizes[power] = sizes[power_binding] + (sizes[power_transport] *= 0.1);
    return sizes;
  }
  const Totals with_trace = with_trace_of_lumped_state(cell, totals);
  Values sizes = effect_of_fluxes(cell, with_trace, 0.1, 0.1);
  add_share_of_means(cell, with_trace, 0.1, sizes);
  add_effect_on_formulas(cell, values, 0.01, sizes);
  return sizes;
}

}  // namespace filapol

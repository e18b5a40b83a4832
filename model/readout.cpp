#include "model/readout.h"

#include <algorithm>
#include <tuple>

#include "model/groups.h"
#include "model/paper_observables.h"
#include "model/thermodynamics.h"

namespace filapol {
namespace {

double sum_of_dissipation(const Totals& totals) {
  double sum = 0;
  for (const auto& species : totals.species) sum += species.dissipation;
  for (const auto& reaction : totals.reactions) sum += reaction.dissipation;
  return sum;
}

Values observe_paper(const Parameters& p, const Totals& totals, Regime regime) {
  using enum Observable;
  // In the order in which Network::paper declares them.
  const auto& [bulk, filament, membrane] =
      std::tie(totals.species[0], totals.species[1], totals.species[2]);
  const auto& [boarding, binding, hand_over] =
      std::tie(totals.reactions[0], totals.reactions[1], totals.reactions[2]);
  const double n = totals.protein();
  Values values =
      primary_observables(p, {filament.amount, membrane.amount, bulk.amount, filament.near,
                              membrane.near, hand_over.flux, filament.travel});
  values[membrane_far_density] = membrane.far / n;
  // A blocked cycle still fills and drains.
  if (regime == Regime::transient && std::isnan(delta(p))) values[flux] = hand_over.flux / n;
  if (std::isnan(bulk.dissipation)) return values;
  values.insert({{entropy_production, sum_of_dissipation(totals) / n},
                 {dissipation_filament, filament.dissipation / n},
                 {dissipation_filament_binding, boarding.dissipation / n},
                 {dissipation_hand_over, hand_over.dissipation / n},
                 {dissipation_membrane, membrane.dissipation / n},
                 {dissipation_membrane_binding, binding.dissipation / n},
                 {dissipation_bulk, bulk.dissipation / n}});
  return values;
}

double fuel_power(const Cell& cell, const Totals& totals) {
  double sum = 0;
  for (std::size_t n = 0; n < cell.reactions.size(); ++n)
    sum += totals.reactions[n].flux * cell.reactions[n].drive;
  return sum;
}

/// Σ flux × ln(forward / backward), less the growth of the states' own free energies, which
/// vanishes in a steady state. So it is the fuel, and what the cycles use beyond their drives.
double binding_power(const Cell& cell, const Totals& totals) {
  for (std::size_t n = 0; n < cell.reactions.size(); ++n) {
    if (!cell.reactions[n].is_two_way() && totals.reactions[n].traffic > 0) return INFINITY;
  }
  double sum = fuel_power(cell, totals);
  for (const auto& [steps, affinity, drive, varies] : cell.cycles) {
    if (std::isfinite(affinity))
      sum += totals.reactions[steps[0].reaction].flux / steps[0].times * (affinity - drive);
  }
  for (const Totals::OfReaction& reaction : totals.reactions) sum += reaction.work_of_laws;
  return sum;
}

double transport_power(const Cell& cell, const Totals& totals) {
  double sum = 0;
  for (std::size_t n = 0; const auto& [in, D, v] : cell.species)
    sum += v / D * totals.species[n++].travel;
  return sum;
}

std::optional<double> measure_of(const ObservableInfo& observable, const Cell& cell,
                                 const Totals& totals) {
  const int n = observable.subject;
  switch (observable.measure) {
    case Measure::power_fuel: return fuel_power(cell, totals);
    case Measure::amount: return totals.species[n].amount;
    case Measure::mean: return totals.species[n].amount / reported_size(cell, cell.species[n].in);
    case Measure::near: return totals.species[n].near;
    case Measure::far: return totals.species[n].far;
    case Measure::flux: return totals.reactions[n].flux;
    case Measure::state_dissipation:
    case Measure::reaction_dissipation:
      if (std::isnan(totals.species[0].dissipation)) return std::nullopt;
      return observable.measure == Measure::state_dissipation ? totals.species[n].dissipation
                                                              : totals.reactions[n].dissipation;
    default: return std::nullopt;
  }
}

Values observe_declared(const Cell& cell, Totals totals, Regime regime) {
  for (int n = 0; Totals::OfReaction & reaction : totals.reactions) {
    if (regime == Regime::steady && is_bridge(cell, n)) reaction.flux = 0;
    if (!cell.reactions[n++].is_two_way())
      reaction.dissipation = reaction.traffic > 0 ? INFINITY : 0;
  }
  const double transport = transport_power(cell, totals);
  const double binding = binding_power(cell, totals);
  Estimates found{{Observable::power, {transport + binding}},
                  {Observable::power_transport, {transport}},
                  {Observable::power_binding, {binding}}};
  if (const double sum = sum_of_dissipation(totals); !std::isnan(sum))
    found[Observable::entropy_production] = {sum};
  for (const ObservableInfo& observable : cell.network->observables) {
    if (const std::optional<double> value = measure_of(observable, cell, totals))
      found[observable.id] = {*value};
  }
  add_formulas(cell, found);
  Values values = values_of(found);
  for (auto& [id, value] : values) value += 0.0;  // so that no zero is printed with a sign
  return values;
}

void add_motor_steps(const Parameters& p, Estimates& estimates) {
  if (p.step == 0 || !estimates.contains(Observable::power_transport)) return;
  // Each net step along the drift dissipates |v_F| step / D_F.
  const double steps_per_k_BT = p.v_F == 0 ? 0 : p.D_F / (std::abs(p.v_F) * p.step);
  const auto [value, error] = estimates[Observable::power_transport];
  estimates[Observable::motor_atp_per_protein] = {steps_per_k_BT * value, steps_per_k_BT * error};
}

}  // namespace

Totals as_reported(const Cell& cell, Totals totals, Regime regime) {
  if (!cell.counts_molecules || (regime == Regime::steady && is_linear(cell))) {
    const double excess = totals.protein() / cell.proteins[0].amount;
    totals.for_each_number([&](double& number) { number /= excess; });
  }
  if (!cell.counts_molecules) return totals;
  totals.for_each_number([&](double& number) { number *= poles(cell); });
  for (Totals::OfSpecies& species : totals.species) {
    for (double* density : {&species.near, &species.far}) *density /= poles(cell);
  }
  return totals;
}

double reported_size(const Cell& cell, Compartment place) {
  return size_of(place, cell) * (cell.counts_molecules ? poles(cell) : 1);
}

Values observe(const Cell& cell, const Totals& totals, Regime regime) {
  return cell.paper ? observe_paper(*cell.paper, totals, regime)
                    : observe_declared(cell, as_reported(cell, totals, regime), regime);
}

void add_formulas(const Cell& cell, Estimates& estimates) {
  const Network& network = *cell.network;
  if (network.formula_observables.empty()) return;
  std::vector<Estimate> slots;
  for (const double value : cell.values) slots.push_back({value});
  for (const ObservableInfo& observable : network.observables) {
    const auto found = estimates.find(observable.id);
    slots.push_back(found != estimates.end() ? found->second : Estimate{NAN});
  }
  for (const auto& [name, origin, slot, formula] : network.formula_observables) {
    slots[slot] = formula.evaluate(std::span<const Estimate>(slots));
    estimates[network.observables[slot - cell.values.size()].id] = slots[slot];
  }
}

Estimates with_cell_totals(const Cell& cell, Estimates estimates) {
  using enum Observable;
  if (estimates.contains(recovery)) return estimates;
  if (cell.paper) add_motor_steps(*cell.paper, estimates);
  if (cell.copies == 0) return estimates;

  Estimates totals;
  const auto add = [&](Observable id, Observable per_protein, double factor = 1) {
    const auto found = estimates.find(per_protein);
    if (found == estimates.end()) return;
    totals[id].value += cell.copies * factor * found->second.value;
    totals[id].error += cell.copies * factor * found->second.error;
  };
  constexpr double free_energy_of_atp = 18;  // k_BT
  constexpr std::array proteins_in{proteins_in_bulk, proteins_on_filament, proteins_on_membrane};
  add(proteins_in_bulk, fraction_bulk);
  add(proteins_on_filament, fraction_filament);
  add(proteins_on_membrane, fraction_membrane);
  add(total_flux, flux);
  add(total_power, power);
  add(atp_per_second, power, 1 / free_energy_of_atp);
  add(motor_atp_per_second, motor_atp_per_protein);
  for (const ObservableInfo& observable : cell.network->observables) {
    if (observable.measure == Measure::amount)
      add(proteins_in.at(std::size_t(cell.species[observable.subject].in)), observable.id);
    if (observable.measure == Measure::power_fuel)
      add(cell.network->observable_named("total_power_fuel").value(), observable.id);
  }
  totals.merge(estimates);
  return totals;
}

Estimate within_bounds(const ObservableInfo& observable, Estimate estimate) {
  if (observable.id == Observable::tip_occupancy)
    return {std::clamp(estimate.value, 0.0, 1.0), estimate.error};
  const bool is_never_negative =
      observable.id == Observable::membrane_far_density ||
      observable.id == Observable::relative_entropy ||
      (observable.measure >= Measure::amount && observable.measure != Measure::flux);
  return is_never_negative ? non_negative(estimate) : estimate;
}

bool has_dissipation(const Cell& cell) { return !cell.paper || std::isnormal(delta(*cell.paper)); }

std::string_view why_not_finite(const Cell& cell, Observable id) {
  using enum Observable;
  if (cell.paper) return why_not_finite_in_paper(cell, id);
  const ObservableInfo& observable = cell.info(id);
  if (observable.measure == Measure::reaction_dissipation && runs_one_way(cell, observable.subject))
    return "it runs one way only, which takes infinite free energy";
  if ((id == power || id == power_binding || id == entropy_production) &&
      std::isinf(total_drive(cell)))
    return "a step that runs one way only takes infinite free energy. power_fuel is what the "
           "declared drives cost";
  return {};
}

std::string_view note_on_not_finite(const Cell& cell, Observable id) {
  using enum Observable;
  if (cell.paper) return why_not_finite(cell, id);
  if (id == half_time) return "what it times ends as it began, so there is no half time";
  if (cell.info(id).measure == Measure::formula) return "its formula has no finite value here";
  return why_not_finite(cell,
                        id == total_power || id == atp_per_second || id == mean_power ? power : id);
}

std::vector<Observable> sensitive_observables(const Network& network) {
  if (!network.is_declared) return network.headline;
  std::vector<Observable> ids;
  for (const ObservableInfo& observable : network.observables) {
    const bool is_minor = observable.measure == Measure::mean || observable.measure == Measure::far;
    if (observable.role == Role::primary && !observable.transient && !is_minor)
      ids.push_back(observable.id);
  }
  return ids;
}

std::optional<Compartment> watched_wall(const Network& network, int protein) {
  // A start on a wall can flood the pole at once, far sooner than any mesh is graded for.
  if (network.states[network.first_state_of(protein)].in != Compartment::bulk) return std::nullopt;
  for (const Compartment wall : {Compartment::membrane, Compartment::filament}) {
    if (network.has(wall, protein)) return wall;
  }
  return std::nullopt;
}

double signal_of(const Cell& cell, const Totals& totals) {
  if (cell.paper) return observe(cell, totals).at(Observable::polarization);
  const std::optional<Compartment> wall = watched_wall(*cell.network, cell.observed);
  if (!wall) return totals.species[cell.network->first_state_of(cell.observed)].amount;
  double density = 0;
  for (const int n : cell.species_in(*wall))
    density += cell.proteins[cell.observed].counts[n] * totals.species[n].near;
  return density;
}

}  // namespace filapol

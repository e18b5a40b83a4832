#include "model/cell.h"

#include <algorithm>

#include "model/thermodynamics.h"

namespace filapol {

Cell::Cell(const Parameters& p)
    : Geometry(p), network(Network::paper()), paper(p), copies(p.copies), capacity(p.capacity) {
  for (const ParameterInfo& parameter : parameter_table) values.push_back(p.*parameter.member);
  evaluate_network();
}

Cell::Cell(std::shared_ptr<const Network> declared, std::vector<std::optional<double>> given,
           Shape cell_shape)
    : network(std::move(declared)), given_(std::move(given)) {
  for (const std::optional<double>& value : given_) values.push_back(value.value_or(0));
  for (const Network::Definition& derived : network->derived_parameters) {
    if (!given_[derived.slot]) values[derived.slot] = derived.formula.evaluate(values);
  }
  r = values[Network::r];
  R = values[Network::R];
  L = values[Network::L];
  shape = cell_shape;
  copies = values[Network::copies];
  evaluate_network();
}

void Cell::evaluate_network() {
  for (const Network::State& state : network->states)
    species.push_back({state.in, state.D.evaluate(values), state.v.evaluate(values)});
  for (const Network::Reaction& declared : network->reactions) {
    reactions.push_back({declared.from,
                         declared.to,
                         declared.site,
                         {declared.zone, declared.width.evaluate(values)},
                         declared.forward.evaluate(values),
                         declared.backward.evaluate(values),
                         declared.drive.evaluate(values)});
  }
  set_balanced_rates(*this);
  cycles = find_cycles(*this);
}

Cell Cell::with(int slot, double value) const {
  if (paper) {
    Parameters changed = *paper;
    changed.*parameter_table.at(slot).member = value;
    return changed;
  }
  std::vector<std::optional<double>> changed = given_;
  changed.at(slot) = value;
  return {network, std::move(changed), shape};
}

std::vector<int> Cell::slots_in_use() const {
  std::vector<int> slots;
  if (paper) {
    for (const ParameterInfo& used : parameters_in_use(*paper))
      slots.push_back(network->slot_of(used.name));
    return slots;
  }
  for (int slot = 0; slot < std::ssize(values); ++slot) {
    if (slot != Network::copies && (slot != Network::r || r != 0)) slots.push_back(slot);
  }
  if (copies != 0) slots.push_back(Network::copies);
  return slots;
}

Transition Cell::transition(Step step) const {
  const Reaction& reaction = reactions[step.reaction];
  const bool forward = step.sign > 0;
  const int from = forward ? reaction.from : reaction.to;
  const int to = forward ? reaction.to : reaction.from;
  const bool boards =
      species[to].in == Compartment::filament && species[from].in != Compartment::filament;
  const double rate = forward ? reaction.forward : reaction.backward;
  return {step.reaction,
          step.sign,
          from,
          to,
          reaction.site,
          reaction.zone,
          boards ? filament_circumference(*this) * rate : rate};
}

std::vector<Transition> Cell::transitions() const {
  std::vector<Transition> all;
  for (int n = 0; n < std::ssize(reactions); ++n) {
    for (const int sign : {1, -1}) {
      if (const Transition one = transition({n, sign}); one.rate > 0) all.push_back(one);
    }
  }
  return all;
}

std::vector<int> Cell::species_in(Compartment place) const {
  std::vector<int> found;
  for (int n = 0; n < std::ssize(species); ++n) {
    if (species[n].in == place) found.push_back(n);
  }
  return found;
}

bool has_well_mixed_species(const Cell& cell) {
  return std::ranges::any_of(cell.species, &Species::is_well_mixed);
}

bool is_well_mixed(const Cell& cell) {
  return std::ranges::all_of(cell.species, [](const Species& species) {
    return species.in != Compartment::bulk || species.is_well_mixed();
  });
}

std::array<double, 2> extent_of(Site site, const Geometry& g) {
  return site == Site::membrane ? std::array{g.r, membrane_end(g)} : std::array{0.0, g.L};
}

}  // namespace filapol

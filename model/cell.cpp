#include "model/cell.h"

#include <algorithm>

#include "model/kinetics.h"
#include "model/network_units.h"
#include "model/thermodynamics.h"

namespace filapol {
namespace {

Zone evaluate_zone(const Network::ZoneFormula& zone, std::span<const double> values) {
  return {zone.form, zone.width.evaluate(values)};
}

Reaction evaluate_reaction(const Network::Reaction& declared, const Cell& cell) {
  Reaction reaction{{declared.reactants, declared.products},
                    declared.site,
                    evaluate_zone(declared.zone, cell.values)};
  const auto set_rate = [&](const Formula& formula, double& rate, RateLaw& law) {
    if (!cell.network->reads_densities(formula)) return void(rate = formula.evaluate(cell.values));
    rate = 1;
    law = std::make_shared<const Formula>(
        formula.with_values(cell.values, cell.network->first_density_slot()));
  };
  set_rate(declared.forward, reaction.forward, reaction.forward_law);
  set_rate(declared.backward, reaction.backward, reaction.backward_law);
  if (declared.is_balanced) reaction.backward_law = reaction.forward_law;
  reaction.drive = declared.drive.evaluate(cell.values);
  reaction.is_reversible = declared.is_reversible;
  reaction.is_balanced = declared.is_balanced;
  simplify_laws(reaction, cell);
  return reaction;
}

}  // namespace

Cell::Cell(const Parameters& p)
    : Geometry(p), network(Network::paper()), paper(p), copies(p.copies), capacity(p.capacity) {
  for (const ParameterInfo& parameter : parameter_table) values.push_back(p.*parameter.member);
  evaluate_network();
}

Cell::Cell(std::shared_ptr<const Network> declared, std::vector<std::optional<double>> given,
           Shape cell_shape, bool is_mirrored)
    : network(std::move(declared)), given_(std::move(given)) {
  for (const std::optional<double>& value : given_) values.push_back(value.value_or(0));
  for (const Network::Definition& derived : network->derived_parameters) {
    if (!given_[derived.slot]) values[derived.slot] = derived.formula.evaluate(values);
  }
  r = values[Network::r];
  R = values[Network::R];
  L = values[Network::L];
  shape = cell_shape;
  mirror = is_mirrored;
  counts_molecules = network->counts_molecules();
  copies = counts_molecules ? 0 : values[Network::copies];
  evaluate_network();
}

void Cell::evaluate_proteins() {
  for (const Network::Protein& declared : network->proteins) {
    const double amount = declared.amount.evaluate(values);
    proteins.push_back(
        {declared.is_concentration ? amount * bulk_volume(*this) : amount / poles(*this)});
  }
  if (proteins.empty()) proteins.push_back({1});
  for (Protein& protein : proteins) protein.counts.resize(species.size());
  typical.resize(species.size());
  for (int n = 0; n < std::ssize(species); ++n) {
    for (const int protein : network->states[n].of) ++proteins[protein].counts[n];
    typical[n] = most_of(n) / size_of(species[n].in, *this);
  }
}

void Cell::evaluate_start() {
  for (int n = 0; n < std::ssize(species); ++n) {
    const Network::State& state = network->states[n];
    const Protein& first = proteins[state.of.front()];
    if (const double share = state.share.evaluate(values); share != 0)
      start.push_back(
          {n, share * first.amount / first.counts[n], evaluate_zone(state.start, values)});
  }
  const std::size_t moved = start.size();
  for (int n = 0; n < std::ssize(proteins); ++n) {
    const auto& [amount, counts] = proteins[n];
    double rest = amount;
    for (std::size_t k = 0; k < moved; ++k) rest -= counts[start[k].species] * start[k].amount;
    if (!(std::abs(rest) <= 1e-14 * amount)) start.push_back({network->first_state_of(n), rest});
  }
}

void Cell::evaluate_network() {
  for (const Network::State& state : network->states) {
    if (state.capacity) capacity = state.capacity->evaluate(values);
    if (state.capacity || (paper && state.in == Compartment::filament))
      crowded = int(species.size());
    species.push_back({state.in, state.D.evaluate(values), state.v.evaluate(values)});
  }
  evaluate_proteins();
  evaluate_start();
  reactions.reserve(network->reactions.size());
  for (const Network::Reaction& declared : network->reactions)
    reactions.push_back(evaluate_reaction(declared, *this));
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
  Cell other(network, std::move(changed), shape, mirror);
  other.observed = observed;
  return other;
}

Cell Cell::observing(int protein) const {
  Cell same = *this;
  same.observed = protein;
  return same;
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
  if (values[Network::copies] != 0) slots.push_back(Network::copies);
  return slots;
}

double Cell::rate(int reaction, int direction) const {
  const Reaction& one = reactions[reaction];
  const double stated = direction > 0 ? one.forward : one.backward;
  return gains_circumference(one.site, one.used(direction), species)
             ? filament_circumference(*this) * stated
             : stated;
}

bool Cell::has(Compartment place) const {
  return std::ranges::count(species, place, &Species::in) > 0;
}

double Cell::most_of(int n) const {
  double most = INFINITY;
  for (const auto& [amount, counts] : proteins) {
    if (counts[n] > 0) most = std::min(most, amount / counts[n]);
  }
  return most;
}

std::vector<int> Cell::species_in(Compartment place) const {
  std::vector<int> found;
  for (int n = 0; n < std::ssize(species); ++n) {
    if (species[n].in == place) found.push_back(n);
  }
  return found;
}

bool is_first_order(const Cell& cell) {
  return cell.proteins.size() == 1 &&
         std::ranges::all_of(cell.reactions, &Reaction::is_first_order);
}

double total_amount(const Cell& cell) {
  double sum = 0;
  for (const Protein& protein : cell.proteins) sum += protein.amount;
  return sum;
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

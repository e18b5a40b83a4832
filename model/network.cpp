#include "model/network.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include <fmt/format.h>

namespace filapol {

double Zone::at(double position) const {
  if (form == Form::everywhere) return 1;
  if (form == Form::gaussian) return std::exp(-position * position / (2 * width * width));
  return (position < width) == (form == Form::within) ? 1 : 0;
}

bool Network::has(Compartment place) const {
  return std::ranges::count(states, place, &State::in) > 0;
}

std::vector<int> Network::states_of(int protein, Compartment place) const {
  std::vector<int> found;
  for (int n = 0; n < std::ssize(states); ++n) {
    if (states[n].in == place && std::ranges::count(states[n].of, protein) > 0) found.push_back(n);
  }
  return found;
}

int Network::first_state_of(int protein) const {
  return int(std::ranges::find(states, std::vector{protein}, &State::of) - states.begin());
}

bool Network::reads_densities(const Formula& formula) const {
  return std::ranges::any_of(formula.slots(),
                             [&](int slot) { return slot >= first_density_slot(); });
}

bool Network::is_first_order(const Reaction& reaction) const {
  return reaction.reactants.size() == 1 && reaction.products.size() == 1 &&
         !reads_densities(reaction.forward) && !reads_densities(reaction.backward);
}

const Key& Network::key(std::string_view name) const {
  const auto found = std::ranges::find(keys, name, &Key::name);
  if (found == keys.end()) throw std::invalid_argument(fmt::format("no key is named {}", name));
  return *found;
}

const ObservableInfo& Network::info(Observable id) const {
  if (id < Observable::first_declared) return observable_table.at(std::size_t(id));
  return observables.at(int(id) - int(Observable::first_declared));
}

std::optional<Observable> Network::observable_named(std::string_view name) const {
  const auto found = std::ranges::find(observables, name, &ObservableInfo::name);
  return found == observables.end() ? std::nullopt : std::optional(found->id);
}

}  // namespace filapol

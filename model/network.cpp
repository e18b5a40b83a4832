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

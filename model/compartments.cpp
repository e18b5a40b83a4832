#include "model/compartments.h"

#include <algorithm>
#include <array>

namespace filapol {
namespace {

constexpr std::array all_compartments{Compartment::bulk, Compartment::filament,
                                      Compartment::membrane};

bool can_step(const Parameters& p, Compartment from, Compartment to) {
  return from == to || std::ranges::any_of(parameter_table, [&](const ParameterInfo& rate) {
           return rate.from == from && rate.to == to && p.*rate.member > 0;
         });
}

CompartmentSet reachable(const Parameters& p, Compartment from) {
  CompartmentSet found;
  for (const Compartment to : all_compartments) {
    const auto leads_there = [&](Compartment via) {
      return can_step(p, from, via) && can_step(p, via, to);
    };
    if (std::ranges::any_of(all_compartments, leads_there)) found.push_back(to);
  }
  return found;
}

}  // namespace

std::vector<CompartmentSet> closed_sets(const Parameters& p) {
  std::vector<CompartmentSet> sets;
  for (const Compartment start : all_compartments) {
    const CompartmentSet set = reachable(p, start);
    const auto reaches_the_same = [&](Compartment other) { return reachable(p, other) == set; };
    if (set.front() == start && std::ranges::all_of(set, reaches_the_same)) sets.push_back(set);
  }
  return sets;
}

bool is_occupied(const Parameters& p, Compartment compartment) {
  const CompartmentSet occupied = closed_sets(p).front();
  return std::ranges::count(occupied, compartment) > 0;
}

}  // namespace filapol

#include "model/compartments.h"

#include <algorithm>
#include <array>
#include <bitset>

namespace filapol {
namespace {

constexpr std::array all_compartments{Compartment::bulk, Compartment::filament,
                                      Compartment::membrane};

/// By Warshall's algorithm: whether a protein can get from one compartment to another.
auto reachability(const Parameters& p) {
  std::array<std::bitset<3>, 3> reach{0b001, 0b010, 0b100};
  for (const ParameterInfo& rate : parameter_table) {
    if (p.*rate.member > 0) reach.at(std::size_t(rate.from)).set(std::size_t(rate.to));
  }
  for (std::size_t via = 0; via < reach.size(); ++via) {
    for (auto& from : reach) from |= from[via] ? reach.at(via) : 0;
  }
  return reach;
}

}  // namespace

std::vector<CompartmentSet> closed_sets(const Parameters& p) {
  std::vector<CompartmentSet> sets;
  const auto reach = reachability(p);
  for (const Compartment start : all_compartments) {
    CompartmentSet set;
    for (const Compartment other : all_compartments) {
      if (reach.at(std::size_t(other)) == reach.at(std::size_t(start))) set.push_back(other);
    }
    if (set.front() == start && set.size() == reach.at(std::size_t(start)).count())
      sets.push_back(set);
  }
  return sets;
}

bool is_occupied(const Parameters& p, Compartment compartment) {
  return std::ranges::all_of(reachability(p),
                             [&](auto from) { return from.test(std::size_t(compartment)); });
}

}  // namespace filapol

#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "model/network.h"

namespace filapol {

struct DerivedUnits {
  /// Of each parameter, and then of each observable. One that nothing determines is empty.
  std::vector<std::optional<Dimension>> dimensions;
  Warnings warnings;
};

/// Each rate, diffusion constant, speed, width and drive has the dimension of its place in the
/// equations, and passes that on to the parameters in its formula. Throws InputError if two uses
/// contradict each other, or the unit that a parameter was given.
DerivedUnits derive_units(const Network& network);

/// Of the rate of one direction, which is 1 for forward and −1 for backward. For a first-order
/// reaction it is 1/s, or µm/s across a boundary.
Dimension dimension_of_rate(const Network& network, const Network::Reaction& reaction,
                            int direction);

inline Dimension dimension_of_density(Compartment place) {
  return {-std::array{3, 1, 2}.at(std::size_t(place)), 0};
}

/// Whether the flux of a direction with these reactants gains the factor 2πr: it happens on the
/// filament, and none of them is on it.
template <class States>
bool gains_circumference(Site site, const std::vector<int>& reactants, const States& states) {
  return (site == Site::filament || site == Site::tip) &&
         std::ranges::none_of(reactants,
                              [&](int n) { return states[n].in == Compartment::filament; });
}

/// The power of k_BT in the unit of a formula of observables.
int energy_power_of(const Formula& formula, const Network& network);

}  // namespace filapol

#pragma once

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

/// Of a rate that takes protein from a state of the reaction: 1/s, or µm/s across a boundary.
const Kind& kind_of_rate(const Network& network, const Network::Reaction& reaction, bool forward);

/// The power of k_BT in the unit of a formula of observables.
int energy_power_of(const Formula& formula, const Network& network);

}  // namespace filapol

#pragma once

#include "model/cell.h"

// The lengths and the times on which the densities of a cell change.

namespace filapol {

/// The lengths on which the density of one species varies by itself, in µm. They are infinite if
/// nothing takes it away.
struct DecayLengths {
  double diffusion{};     ///< sqrt(D / k), for the sum k of the rates at which it leaves
  double from_pole{};     ///< of a disturbance at z = 0; for a drift toward the pole, the pile-up
  double from_far_end{};  ///< of one at z = L; for such a drift, the antenna
};

DecayLengths decay_lengths(double D, double v, double k);
DecayLengths decay_lengths(const Cell& cell, int species);

/// The sum of the rates at which a species leaves throughout its compartment, where they are
/// highest. Those of the bulk at its walls, and those at the tip, do not count.
double leaving_rate(const Cell& cell, int species);

/// The sum of the rates, in µm/s, at which a species of the bulk binds to one of its walls.
double binding_speed(const Cell& cell, int species, Site wall);

/// About the shortest time in which a species, if well mixed, exchanges its protein.
double exchange_time(const Cell& cell);

/// About how long the protein of a first-order cell takes to forget where it started.
double relaxation_time(const Cell& cell);

}  // namespace filapol

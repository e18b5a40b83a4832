#pragma once

#include <vector>

#include "model/kinetics.h"

// A network as a Markov chain on its species, each taken as well mixed in its compartment. That
// tells roughly how much protein each holds.

namespace filapol {

/// The size of a site, weighted by a zone. A Gaussian counts as a sharp zone of about its weight.
double size_within(const Geometry& g, Site site, const Zone& zone);

/// The chance per unit time that a protein makes this transition, if its species is well mixed.
double lumped_rate(const Cell& cell, const Transition& transition);

/// The chain's stationary distribution, of a first-order cell.
std::vector<double> lumped_amounts(const Cell& cell);

}  // namespace filapol

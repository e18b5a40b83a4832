#pragma once

#include <vector>

#include "model/cell.h"

// A network as a Markov chain on its species, each taken as well mixed in its compartment. That
// tells exactly which species hold any protein, and roughly how much.

namespace filapol {

/// The closed classes: sets of species that reach each other and that no protein leaves. The steady
/// state is unique exactly when there is one such set, and has no protein outside it.
std::vector<std::vector<int>> closed_sets(const Cell& cell);

/// Whether the steady state, which must be unique, has any protein in each species.
std::vector<bool> occupied_species(const Cell& cell);

bool is_occupied(const Cell& cell, Compartment compartment);

/// The chance per unit time that a protein makes this transition, if its species is well mixed.
double lumped_rate(const Cell& cell, const Transition& transition);

/// The chain's stationary distribution.
std::vector<double> lumped_amounts(const Cell& cell);

}  // namespace filapol

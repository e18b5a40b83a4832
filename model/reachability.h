#pragma once

#include <bitset>
#include <vector>

#include "model/cell.h"

// What the graph of a network tells of its steady state: which species hold any protein, and
// whether the amounts of the proteins fix it.

namespace filapol {

/// A directed graph of species or of proteins: for each, those that it leads to.
using Successors = std::vector<std::bitset<Network::most_states>>;

/// By Warshall's algorithm: those that each leads to, directly or through others.
Successors transitive_closure(Successors graph);

/// Of a first-order cell, the closed classes: sets of species that reach each other and that no
/// protein leaves. The steady state is unique exactly when there is one such set.
std::vector<std::vector<int>> closed_sets(const Cell& cell);

/// Whether the steady state has any protein in each species: the start leads there, and it does not
/// drain for good. Where two species use each other up, both count, though one may end empty.
std::vector<bool> occupied_species(const Cell& cell);
bool has_empty_species(const Cell& cell);

/// Whether the observed protein is among those in a compartment.
bool is_occupied(const Cell& cell, Compartment compartment);

/// Whether a direction of a reaction has any flux, if only these species hold protein.
bool can_run(const Cell& cell, int reaction, int direction, const std::vector<bool>& occupied);

/// Whether the reactions among the occupied species conserve anything besides the proteins.
bool conserves_more_than_proteins(const Cell& cell);

}  // namespace filapol

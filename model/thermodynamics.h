#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/cell.h"

// The free energies of a network, as far as they follow from its rates. Each species has a free
// energy G, such that  ln(forward / backward) = drive − ΔG  for the reactions that run both ways.

namespace filapol {

/// Gives each reaction whose backward rate is "balanced" the rate that obeys that relation, or NaN
/// if the other rates do not fix its ΔG.
void set_balanced_rates(Cell& cell);

/// Why a "balanced" rate has no single value, with the fix.
std::optional<std::string> why_unbalanced(const Cell& cell);

/// A basis of the cycles. A reaction that is one-way, or else driven, is in as few as can be.
std::vector<Cycle> find_cycles(const Cell& cell);

/// Whether a cycle has a finite affinity that is not the sum of its drives (Wegscheider's
/// condition).
bool uses_undeclared_fuel(const Cycle& cycle);

/// Such as "kinase, leak".
std::string names_of(const Cycle& cycle, const Network& network);

/// Whether a reaction lies on no cycle, so that its net flux vanishes in a steady state.
bool is_bridge(const Cell& cell, int reaction);

/// For each species of a first-order cell, its density in balance with a density of 1 of the first,
/// along the reactions that close no cycle. It is empty if a zero rate on the way leaves one of
/// them undefined.
std::vector<double> balanced_densities(const Cell& cell);

/// Whether a reaction runs one way only in the steady state, which makes its dissipation infinite.
bool runs_one_way(const Cell& cell, int reaction);

struct Drives {
  bool motors{};   ///< some species drifts
  bool binding{};  ///< some cycle can run, and is out of balance
};

Drives drives_of(const Cell& cell);

/// How hard the system is driven, in k_BT: the work |v| L / D of each drift along the filament,
/// plus the affinities of the cycles. It is zero exactly in equilibrium, and no density departs
/// from equilibrium by more than its exponential.
double total_drive(const Cell& cell);

}  // namespace filapol

#pragma once

#include <string>

#include "model/network.h"

// From the entries of a case to the states and reactions of a network. Every failure is an
// InputError that starts with the entry's origin.

namespace filapol {

/// Refuses a network beyond the limits, and names that are malformed, reserved or used twice.
void require_sound_names(const NetworkText& text);

// The formulas of these are not yet bound. The network has all that comes before them.
Network::Protein compile_protein(const std::string& name, const NetworkText::Protein& text);
Network::State compile_state(const std::string& name, const NetworkText::State& text,
                             const Network& network);
Network::Reaction compile_reaction(const std::string& name, const NetworkText::Reaction& text,
                                   const Network& network);
Formula compile_formula(const std::string& text, std::string_view key, const std::string& origin);

/// Refuses a protein that has no state to begin in, a state that nothing reaches, and states of one
/// protein that no reactions join.
void require_connected(const Network& network);

/// Refuses a rate that reads a state which is absent where its reaction happens, and a network that
/// is not linear but declares no proteins. Its formulas must be bound.
void require_sound_rates(const Network& network);

/// Orders definitions so that each comes after those that it reads.
std::vector<Network::Definition> in_order_of_use(const std::vector<Network::Definition>& all);

}  // namespace filapol

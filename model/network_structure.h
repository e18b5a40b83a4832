#pragma once

#include <string>

#include "model/network.h"

// From the entries of a case to the states and reactions of a network. Every failure is an
// InputError that starts with the entry's origin.

namespace filapol {

/// Refuses a network beyond the limits, and names that are malformed, reserved or used twice.
void require_sound_names(const NetworkText& text);

/// Its formulas are not yet bound.
Network::State compile_state(const std::string& name, const NetworkText::State& text);
Network::Reaction compile_reaction(const std::string& name, const NetworkText::Reaction& text,
                                   std::span<const Network::State> states);
Formula compile_formula(const std::string& text, std::string_view key, const std::string& origin);

/// Refuses a state that nothing reaches, and states that make several networks.
void require_connected(const Network& network);

/// Orders definitions so that each comes after those that it reads.
std::vector<Network::Definition> in_order_of_use(const std::vector<Network::Definition>& all);

}  // namespace filapol

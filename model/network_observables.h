#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "model/network.h"

namespace filapol {

/// All the observables of a declared network, which has its states and reactions. Its formulas come
/// first, and lack their units. `keep` stores a text for as long as the network lives.
std::vector<ObservableInfo> list_observables(
    const Network& network, const std::function<std::string_view(std::string)>& keep);

/// Its first two formulas, or else the density of each protein at the pole; and then the cost that
/// it can state.
std::vector<Observable> choose_headline(const Network& network);

/// As results show it, such as "1/µm²".
std::string unit_in_symbols(Dimension dimension, int energy = 0);

}  // namespace filapol

#pragma once

#include <vector>

#include "model/parameters.h"

namespace filapol {

using CompartmentSet = std::vector<Compartment>;

/// The closed classes of the Markov chain: sets of compartments that reach each other and that no
/// protein leaves. With positive rates, all three form one. The steady state is unique exactly when
/// there is one such set, and has no protein outside it.
std::vector<CompartmentSet> closed_sets(const Parameters& p);

/// Whether the steady state, which must be unique, has any protein in the compartment.
bool is_occupied(const Parameters& p, Compartment compartment);

}  // namespace filapol

#pragma once

#include <vector>

#include "model/parameters.h"

namespace filapol {

using CompartmentSet = std::vector<Compartment>;

/// The sets of compartments that a protein keeps visiting and can never leave. With positive rates
/// there is one, of all three. The steady state is unique exactly when there is one, and is empty
/// outside it.
std::vector<CompartmentSet> closed_sets(const Parameters& p);

/// Whether the steady state, which must be unique, has any protein in the compartment.
bool is_occupied(const Parameters& p, Compartment compartment);

}  // namespace filapol

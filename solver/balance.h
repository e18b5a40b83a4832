#pragma once

#include "solver/communicator.h"
#include "solver/discretisation.h"

namespace filapol {

/// A state in which every volume's fluxes balance, with an arbitrary amount of protein.
struct Balance {
  State state;
  /// The error that the linear algebra leaves, relative to the densities, or near equilibrium to
  /// their departure from it.
  double noise{};
};

/// Solves the steady equations on one mesh. `supply`, if given, is what each volume gains per unit
/// time from outside, and must sum to zero. Collective.
///
/// The solver's answer is corrected until it stops changing, against balances that are summed flux
/// by flux. Those conserve protein to rounding of the net fluxes, which a product with the matrix
/// does not, so the result is accurate however stiff the case or inexact the solver.
Balance find_balance(const Discretisation& scheme, const Communicator& processes,
                     const Window* supply = nullptr);

}  // namespace filapol

#pragma once

#include <memory>

#include "solver/linear/linear_solver.h"

namespace filapol {

/// A state in which every volume's fluxes balance, with an arbitrary amount of protein.
struct Balance {
  State state;
  /// The error that the linear algebra leaves, relative to the densities, or near equilibrium to
  /// their departure from it.
  double noise{};
  /// Factorised without a shift. It refers to the scheme.
  std::unique_ptr<LinearSolver> solver;
};

/// Solves the steady equations on one mesh. `supply`, if given, is what each volume gains per unit
/// time from outside, and must sum to zero. Collective.
///
/// The solver's answer is corrected until it stops changing, against balances that are summed flux
/// by flux. Those conserve protein to rounding of the net fluxes, which a product with the matrix
/// does not, so the result is accurate however stiff the case or inexact the solver.
Balance find_balance(const Discretisation& scheme, LinearMethod method,
                     const Communicator& processes, const GhostedVector* supply = nullptr);

/// The same by the quickest direct method that gives full accuracy.
Balance find_balance(const Discretisation& scheme, const Communicator& processes,
                     const GhostedVector* supply = nullptr);

}  // namespace filapol

#pragma once

#include <memory>

#include "solver/steady/constraints.h"

namespace filapol {

/// A state in which every volume's fluxes balance. If they are linear, it has an arbitrary amount
/// of protein.
struct Balance {
  State state;
  /// The error that the linear algebra leaves, relative to the densities, or near equilibrium to
  /// their departure from it.
  double noise{};
  std::unique_ptr<LinearSolver> solver;         ///< factorised without a shift
  std::optional<Constraints> constraints = {};  ///< of a nonlinear scheme
};

/// Solves the linear steady equations J x = supply on one mesh, by iterative refinement until the
/// totals stop changing. `supply`, if given, is what each volume gains per unit time from outside,
/// and must sum to zero. Collective.
Balance find_balance(const Discretisation& scheme, LinearMethod method,
                     const Communicator& processes, const GhostedVector* supply = nullptr);

/// The same by the quickest direct method that reaches full accuracy.
Balance find_balance(const Discretisation& scheme, const Communicator& processes,
                     const GhostedVector* supply = nullptr);

}  // namespace filapol

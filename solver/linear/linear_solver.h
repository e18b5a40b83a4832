#pragma once

#include <memory>
#include <stdexcept>

#include "solver/runtime/communicator.h"
#include "solver/scheme/discretisation.h"

namespace filapol {

/// An iteration has given up. All processes that shared it throw this together.
class NotConverged : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Solves with  shift · M + ∂ residual / ∂x  of a scheme, which must outlive it. Collective.
///
/// The balances sum to zero, so without a shift that matrix is singular. It is then made regular by
/// a leak at the anchor. For a right side that sums to zero too, the leak carries nothing, and the
/// solution is one of the singular system.
class LinearSolver {
 public:
  virtual ~LinearSolver() = default;

  /// Takes up the scheme as it is now. Call it before solving.
  virtual void factorise(double shift) = 0;

  /// Reads the owned part of `right_side`, and returns the solution on the whole window.
  [[nodiscard]] virtual GhostedVector solve(const GhostedVector& right_side) const = 0;

  /// The solution of the singular system without a right side, at some scale.
  [[nodiscard]] virtual GhostedVector null_vector() const = 0;

  /// The most that one solve has needed. A direct method needs one.
  [[nodiscard]] virtual int iterations() const { return 1; }
};

enum class LinearMethod {
  separable,  ///< see separable_solver.h; on one process
  sparse_lu,  ///< these two are PETSc's, and yield to its options
  multigrid
};

/// The quickest direct method for a mesh, unless the user has given PETSc options for a solver.
LinearMethod direct_method(const Parameters& p, MeshSize size);

std::unique_ptr<LinearSolver> make_solver(LinearMethod method, const Discretisation& scheme,
                                          const Communicator& processes);

/// A node that protein reaches easily: where it is exponentially rare, a leak fixes nothing.
Index anchor_of(const Discretisation& scheme);

}  // namespace filapol

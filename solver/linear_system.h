#pragma once

#include "solver/communicator.h"
#include "solver/discretisation.h"
#include "solver/petsc.h"

namespace filapol {

/// The derivative of the balances as a distributed PETSc matrix, with a solver for it. Everything
/// here is collective.
///
/// The balances sum to zero, so the matrix is singular. It is made regular by a leak at one node,
/// the anchor. For a right side that sums to zero too, the leak carries nothing, and the solution
/// is that of the singular system which vanishes at the anchor.
class LinearSystem {
 public:
  LinearSystem(const Discretisation& scheme, Index anchor, const Communicator& processes);

  /// Reads the owned part of `right_side`, and returns the solution on the whole window.
  [[nodiscard]] Window solve(const Window& right_side) const;

 private:
  void assemble(const Discretisation& scheme, Index anchor, MPI_Comm comm);
  void choose_solver(const Communicator& processes);

  Layout layout_;
  petsc::Matrix matrix_;
  petsc::Krylov solver_;
  petsc::Vector solution_;
  petsc::Scatter to_window_;
};

}  // namespace filapol

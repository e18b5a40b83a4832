#pragma once

#include <memory>

#include "model/errors.h"
#include "solver/runtime/petsc.h"
#include "solver/scheme/discretisation.h"

namespace filapol {

/// Thrown when an iteration does not converge, by all the processes that shared it.
class NotConverged : public Unsolvable {
 public:
  using Unsolvable::Unsolvable;
};

inline constexpr const char* linear_advice =
    "If you passed PETSc options, try without them; if not, the rates span more than double "
    "precision can hold, as when motors push protein to an end of the filament that it cannot "
    "leave.";

enum class LinearMethod {
  separable,  ///< see separable_preconditioner.h; on one process
  sparse_lu,  ///< this and multigrid are PETSc's, and follow the user's options
  multigrid
};

/// The quickest direct method for a mesh, unless the user has asked for a PETSc preconditioner.
LinearMethod direct_method(const Cell& cell, MeshSize size);

class SeparablePreconditioner;

/// Solves with  shift · M + J  through PETSc's KSP, by Richardson's iteration
///
///     x ← x + P⁻¹ (b − (shift · M + J) x),
///
/// whose operator is matrix-free, and applied flux by flux. P⁻¹ is a direct solver, or else an
/// inner Krylov method on the assembled matrix. Either is all but exact, so this is iterative
/// refinement, and its result does not depend on P. Collective.
///
/// Residuals sum to zero, so J is singular. Without a shift, P pins its null space by a sink. For a
/// b that sums to zero too, that sink takes nothing, and P⁻¹ b solves the singular system.
class LinearSolver {
 public:
  /// A linear scheme is its own Jacobian, and must outlive the solver. A nonlinear one is copied.
  /// The sink is at the unknown `pinned`, or by default where the rates suggest much protein.
  LinearSolver(LinearMethod method, const Discretisation& scheme, const Communicator& processes,
               std::optional<Index> pinned = {});
  ~LinearSolver();

  void linearise_at(const State& x, const GhostedVector* sources = nullptr) {
    if (linearised_) linearised_->linearise_at(x, sources);
  }
  /// Sets P up. Call it before solving.
  void factorise(double shift);

  [[nodiscard]] GhostedVector multiply(GhostedVector v) const;
  /// Returns P⁻¹ b, with its ghosts. Only the owned part of `b` is read.
  [[nodiscard]] GhostedVector solve(const GhostedVector& b);
  /// Improves `x` until `is_settled` accepts the last correction. A null `b` stands for zero.
  void refine(State& x, const GhostedVector* b,
              const std::function<bool(const State&)>& is_settled);

  /// The weights with which the pinning sink is spread over the volumes. They sum to one.
  [[nodiscard]] GhostedVector pin() const;
  /// P⁻¹ `pin()`, which is a multiple of the null vector of J.
  [[nodiscard]] GhostedVector null_vector();

  /// The most iterations that the inner method has needed, which is 1 for a direct one.
  [[nodiscard]] int iterations() const { return iterations_; }

 private:
  void create_ksp(LinearMethod method, const Communicator& processes);
  void iterate(int limit, PetscBool from_guess);
  void check_inner_method();

  std::optional<Discretisation> linearised_;
  const Discretisation& scheme_;
  Index pinned_;
  double shift_ = 0;
  double offset_ = 0;              ///< the `State::offset` of the KSP's vectors
  std::function<bool()> is_done_;  ///< the stopping test; if empty, one iteration is enough
  std::unique_ptr<SeparablePreconditioner> separable_;
  petsc::Bridge bridge_;
  petsc::Vector b_, x_;
  petsc::Matrix assembled_;
  petsc::Krylov inner_, richardson_;
  bool is_monitored_ = petsc::has_option("ksp_monitor");
  int most_corrections_ = 30;
  int iterations_ = 1;
};

}  // namespace filapol

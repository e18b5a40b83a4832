#pragma once

#include <memory>
#include <stdexcept>

#include "model/errors.h"
#include "solver/runtime/petsc.h"
#include "solver/scheme/discretisation.h"

namespace filapol {

/// An iteration has given up. All processes that shared it throw this together.
class NotConverged : public Unsolvable {
 public:
  using Unsolvable::Unsolvable;
};

inline constexpr const char* linear_advice =
    "If you passed PETSc options, try without them; if not, the rates span more than double "
    "precision can hold.";

enum class LinearMethod {
  separable,  ///< see separable_preconditioner.h; on one process
  sparse_lu,  ///< these two are PETSc's, and yield to its options
  multigrid
};

/// The quickest direct method for a mesh, unless the user has asked for a PETSc preconditioner.
LinearMethod direct_method(const Parameters& p, MeshSize size);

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
  /// A linear scheme is its own Jacobian, and must outlive the solver. Of another, it keeps a copy.
  LinearSolver(LinearMethod method, const Discretisation& scheme, const Communicator& processes);
  ~LinearSolver();

  void linearise_at(const State& x, const GhostedVector* sources = nullptr) {
    if (linearised_) linearised_->linearise_at(x, sources);
  }
  /// Sets P up. Call it before solving.
  void factorise(double shift);

  [[nodiscard]] GhostedVector multiply(GhostedVector v) const;
  /// One iteration from zero. Reads the owned part of `b`, and returns the ghosts too.
  [[nodiscard]] GhostedVector solve(const GhostedVector& b);
  /// Iterates on `x`, which keeps its offset, until `is_settled` accepts the last correction.
  void refine(State& x, const GhostedVector* b,
              const std::function<bool(const State&)>& is_settled);

  /// How the sink is spread over the volumes. It sums to one.
  [[nodiscard]] GhostedVector pin() const;
  /// P⁻¹ of that, which is the null vector of J at some scale.
  [[nodiscard]] GhostedVector null_vector();

  /// The most that the inner method has needed. A direct one needs one.
  [[nodiscard]] int iterations() const { return iterations_; }

 private:
  void create_ksp(LinearMethod method, const Communicator& processes);
  void iterate(int limit, PetscBool from_guess);
  void check_inner_method();

  std::optional<Discretisation> linearised_;
  const Discretisation& scheme_;
  Index pinned_;
  double shift_ = 0;
  double offset_ = 0;              ///< of the state that the KSP's vectors stand for
  std::function<bool()> is_done_;  ///< after an iteration; if empty, after the first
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

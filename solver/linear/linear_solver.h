#pragma once

#include <map>
#include <memory>

#include "model/errors.h"
#include "solver/runtime/petsc.h"
#include "solver/scheme/flux_lists.h"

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
LinearMethod direct_method(const Discretisation& scheme);

class SeparablePreconditioner;

/// Solves with  shift · M + J  through PETSc's KSP, by Richardson's iteration
///
///     x ← x + P⁻¹ (b − (shift · M + J) x),
///
/// whose operator is matrix-free, and applied flux by flux. P⁻¹ is a direct solver, or else an
/// inner Krylov method on the assembled matrix. Either is all but exact, so this is iterative
/// refinement, and its result does not depend on P. Collective.
///
/// Each protein is conserved, so J is singular. Without a shift, P pins its null space by a sink
/// for each. For a b that conserves them too, the sinks take nothing, and P⁻¹ b solves the singular
/// system.
class LinearSolver {
 public:
  /// The scheme must outlive the solver. The sinks are at the unknowns `pins`. By default there is
  /// one, where the rates of a first-order cell suggest much protein.
  LinearSolver(LinearMethod method, const Discretisation& scheme, const Communicator& processes,
               std::vector<Index> pins = {});
  ~LinearSolver();

  /// Sets P up. Call it before solving. A linear scheme is its own Jacobian.
  void factorise(Fluxes jacobian, double shift);
  void factorise(double shift) { factorise({&scheme_}, shift); }

  [[nodiscard]] GhostedVector multiply(GhostedVector v) const;
  /// Returns P⁻¹ b, with its ghosts. Only the owned part of `b` is read. This is what SNES, TS and
  /// the eigenvalue solvers call. For the separable preconditioner it takes no second KSP, unless
  /// the user has options for one.
  [[nodiscard]] GhostedVector solve(const GhostedVector& b);
  /// Improves `x` until `is_settled` accepts the last correction. A null `b` stands for zero.
  void refine(State& x, const GhostedVector* b,
              const std::function<bool(const State&)>& is_settled);

  /// The weights with which a sink is spread over the volumes. They sum to one.
  [[nodiscard]] GhostedVector pin(std::size_t sink = 0) const;
  /// P⁻¹ `pin(sink)`, which is a null vector of J. It is kept until the next factorisation.
  [[nodiscard]] const GhostedVector& null_vector(std::size_t sink = 0);

  /// The most iterations that the inner method has needed, which is 1 for a direct one.
  [[nodiscard]] int iterations() const { return iterations_; }

 private:
  void create_ksp();
  /// Whether P is the separable preconditioner itself, so that no matrix is assembled.
  [[nodiscard]] bool is_separable_alone() const { return separable_ && inner_ == nullptr; }
  void set_operators();
  void iterate(int limit, PetscBool from_guess);
  void check_inner_method();

  LinearMethod method_;
  const Discretisation& scheme_;
  Communicator processes_;
  std::vector<Index> pins_;
  Fluxes jacobian_{};  ///< without a scheme, until the first factorisation
  double shift_ = 0;
  std::map<std::size_t, GhostedVector> null_vectors_;
  double offset_ = 0;              ///< the `State::offset` of the KSP's vectors
  std::function<bool()> is_done_;  ///< the stopping test; if empty, one iteration is enough
  std::unique_ptr<SeparablePreconditioner> separable_;
  petsc::Bridge bridge_;
  petsc::Vector b_, x_;
  petsc::Matrix assembled_;
  petsc::Krylov inner_, richardson_;
  bool is_monitored_ = false;
  int most_corrections_ = 30;
  int iterations_ = 1;
};

}  // namespace filapol

#include "solver/stability/krylov_schur.h"

#include <cmath>
#include <numbers>

#include <slepceps.h>

#include "solver/dynamics/dynamics.h"

namespace filapol {
namespace {

using petsc::check;

/// Starts SLEPc on the running PETSc, unless a host program has.
class SlepcScope {
 public:
  SlepcScope() {
    check(SlepcInitialized(&was_running_));
    if (was_running_ == PETSC_FALSE) check(SlepcInitializeNoArguments());
  }
  SlepcScope(const SlepcScope&) = delete;
  SlepcScope& operator=(const SlepcScope&) = delete;
  // A destructor has no way to report a failure.
  ~SlepcScope() {
    if (was_running_ == PETSC_FALSE) static_cast<void>(SlepcFinalize());
  }

 private:
  PetscBool was_running_ = PETSC_FALSE;
};

PetscErrorCode compare_scores(double a_real, double a_imaginary, double b_real, double b_imaginary,
                              PetscInt* order, void* context) {
  const auto& score = static_cast<const EigenProblem*>(context)->score;
  const std::pair a{score({a_real, a_imaginary}), std::hypot(a_real, a_imaginary)};
  const std::pair b{score({b_real, b_imaginary}), std::hypot(b_real, b_imaginary)};
  *order = a > b ? -1 : a < b ? 1 : 0;
  return 0;
}

PetscErrorCode estimate_error(EPS /*eps*/, double real, double imaginary, double residual,
                              double* error, void* context) {
  const EigenProblem& problem = *static_cast<const EigenProblem*>(context);
  const std::complex value(real, imaginary);
  *error = std::isinf(problem.score(value)) ? 0 : problem.relative_error(value, residual);
  return 0;
}

/// It has a part of every eigenvector, and is the same on every run.
Eigen::VectorXd irregular_vector(Index size) {
  Eigen::VectorXd entries(size);
  for (Index i = 0; i < size; ++i)
    entries[i] = std::fmod(std::numbers::phi * i * i + std::numbers::sqrt2 * i, 1.0) - 0.4;
  return entries;
}

}  // namespace

std::optional<EigenSolution> find_best_eigenpair(const EigenProblem& problem) {
  constexpr int basis_size = 30;
  constexpr int most_restarts = 500;
  const SlepcScope slepc;
  petsc::Bridge bridge(problem.size);
  const petsc::Matrix matrix = bridge.shell(
      [&](const GhostedVector& v) { return as_state(problem.multiply(as_vector(v))).values; });
  const petsc::Vector real = bridge.vector();
  const petsc::Vector imaginary = bridge.vector();
  bridge.write(as_state(problem.multiply(irregular_vector(problem.size))).values, real);

  petsc::Owner<EPS, EPSDestroy> eps;
  auto* const context = const_cast<EigenProblem*>(&problem);
  Vec start = real;
  check(EPSCreate(PETSC_COMM_SELF, eps.put()));
  check(EPSSetOptionsPrefix(eps, petsc::options_prefix));
  check(EPSSetOperators(eps, matrix, nullptr));
  check(EPSSetProblemType(eps, EPS_NHEP));
  check(EPSSetDimensions(eps, 1, std::min(basis_size, problem.size), PETSC_DEFAULT));
  check(EPSSetTolerances(eps, problem.tolerance, most_restarts));
  check(EPSSetEigenvalueComparison(eps, compare_scores, context));
  check(EPSSetConvergenceTestFunction(eps, estimate_error, context, nullptr));
  check(EPSSetInitialSpace(eps, 1, &start));
  if (petsc::has_option("eps_")) check(EPSSetFromOptions(eps));
  bridge.check_with_callbacks(EPSSolve(eps));

  PetscInt converged = 0;
  check(EPSGetConverged(eps, &converged));
  if (converged == 0) {
    throw NotConverged(
        "the search for growth rates does not converge. If you passed SLEPc options, try without "
        "them; if not, try a larger Krylov space, with -- -eps_ncv 100.");
  }
  double real_part = 0;
  double imaginary_part = 0;
  check(EPSGetEigenpair(eps, 0, &real_part, &imaginary_part, real, imaginary));
  if (std::isinf(problem.score({real_part, imaginary_part}))) return std::nullopt;
  const Eigen::VectorXd a = as_vector(bridge.read(real));
  const Eigen::VectorXd b = as_vector(bridge.read(imaginary));
  return EigenSolution{{real_part, imaginary_part}, a.norm() >= b.norm() ? a : b};
}

}  // namespace filapol

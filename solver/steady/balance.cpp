#include "solver/steady/balance.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

#include "model/groups.h"
#include "solver/scheme/measure.h"
#include "solver/scheme/residual_jacobian.h"

namespace filapol {
namespace {

constexpr double rounding = 4 * std::numeric_limits<double>::epsilon();
constexpr int most_corrections = 30;
constexpr double worst_usable_noise = 1e-3;

Balance correct_until_settled(const Discretisation& scheme, LinearMethod method,
                              const Communicator& processes, const GhostedVector* supply) {
  const double drive = total_drive(scheme.parameters());
  const bool near_equilibrium = drive < 1 && scheme.scales().in_balance && supply == nullptr;
  const Interval ghosted = scheme.layout().ghosted();
  std::unique_ptr<LinearSolver> solver = make_solver(method, scheme, processes);
  solver->factorise(0);
  State x{near_equilibrium ? GhostedVector(ghosted) : solver->null_vector(),
          near_equilibrium ? 1.0 : 0.0};

  // What a correction leaves is smaller than itself by the solver's own accuracy, and meshes that
  // need multigrid cannot afford to confirm that.
  const double negligible = method == LinearMethod::multigrid ? 1e-5 : 100 * rounding;
  double noise = std::numeric_limits<double>::infinity();
  for (int pass = 0; pass < most_corrections; ++pass) {
    GhostedVector imbalance = residual(scheme, x);
    for (Index i = ghosted.begin; supply != nullptr && i < ghosted.end; ++i)
      imbalance[i] -= (*supply)[i];
    const State excess{solver->solve(imbalance)};
    for (Index i = ghosted.begin; i < ghosted.end; ++i) x.values[i] -= excess.values[i];

    double change = relative_change(measure_totals(scheme, excess, processes),
                                    measure_totals(scheme, x, processes));
    if (near_equilibrium && change > 0) change /= drive;
    const bool stalled = pass > 2 && !(change < noise / 2);
    noise = std::max(change, rounding);
    if (stalled || change < negligible) break;
  }
  return {std::move(x), noise, std::move(solver)};
}

}  // namespace

Balance find_balance(const Discretisation& scheme, LinearMethod method,
                     const Communicator& processes, const GhostedVector* supply) {
  Balance balance = correct_until_settled(scheme, method, processes, supply);
  if (balance.noise < worst_usable_noise) return balance;
  throw NotConverged(
      "the linear solver cannot balance the fluxes. If you passed PETSc options, try without "
      "them; if not, the rates span more than double precision can hold.");
}

Balance find_balance(const Discretisation& scheme, const Communicator& processes,
                     const GhostedVector* supply) {
  if (processes.part().count == 1 &&
      direct_method(scheme.parameters(), scheme.mesh().size()) == LinearMethod::separable) {
    // Its dense parts mix large densities with small, which exponential tails do not survive.
    Balance balance = correct_until_settled(scheme, LinearMethod::separable, processes, supply);
    if (balance.noise < 1000 * rounding) return balance;
  }
  return find_balance(scheme, LinearMethod::sparse_lu, processes, supply);
}

}  // namespace filapol

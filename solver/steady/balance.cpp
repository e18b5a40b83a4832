#include "solver/steady/balance.h"

#include <algorithm>
#include <limits>

#include "model/groups.h"
#include "solver/scheme/measure.h"

namespace filapol {
namespace {

constexpr double rounding = 4 * std::numeric_limits<double>::epsilon();
constexpr double worst_usable_noise = 1e-3;

Balance solve_and_refine(const Discretisation& scheme, LinearMethod method,
                         const Communicator& processes, const GhostedVector* supply) {
  const double drive = total_drive(scheme.parameters());
  const bool near_equilibrium = drive < 1 && scheme.scales().in_balance && supply == nullptr;
  auto solver = std::make_unique<LinearSolver>(method, scheme, processes);
  solver->factorise(0);
  State x = near_equilibrium ? State{GhostedVector(scheme.layout().ghosted()), 1}
                             : State{solver->null_vector()};

  // The error after a correction is that correction times the solver's accuracy. Meshes that need
  // multigrid rely on this, since another pass to confirm it would cost too much.
  const double negligible = method == LinearMethod::multigrid ? 1e-5 : 100 * rounding;
  double noise = std::numeric_limits<double>::infinity();
  int pass = 0;
  solver->refine(x, supply, [&](const State& correction) {
    double change = relative_change(measure_totals(scheme, correction, processes),
                                    measure_totals(scheme, x, processes));
    if (near_equilibrium && change > 0) change /= drive;
    const bool stalled = pass++ > 2 && !(change < noise / 2);
    noise = std::max(change, rounding);
    return stalled || change < negligible;
  });
  return {std::move(x), noise, std::move(solver)};
}

}  // namespace

Balance find_balance(const Discretisation& scheme, LinearMethod method,
                     const Communicator& processes, const GhostedVector* supply) {
  Balance balance = solve_and_refine(scheme, method, processes, supply);
  if (balance.noise < worst_usable_noise) return balance;
  throw NotConverged(std::string("the linear solver cannot balance the fluxes. ") + linear_advice);
}

Balance find_balance(const Discretisation& scheme, const Communicator& processes,
                     const GhostedVector* supply) {
  if (processes.part().count == 1 &&
      direct_method(scheme.parameters(), scheme.mesh().size()) == LinearMethod::separable) {
    try {
      Balance balance = solve_and_refine(scheme, LinearMethod::separable, processes, supply);
      if (balance.noise < 1000 * rounding) return balance;
    } catch (const NotConverged&) {
      // The separable solver mixes large densities with small, and so loses exponential tails.
    }
  }
  return find_balance(scheme, LinearMethod::sparse_lu, processes, supply);
}

}  // namespace filapol

#include "solver/steady/balance.h"

#include <algorithm>
#include <array>
#include <limits>

#include "model/thermodynamics.h"
#include "solver/scheme/measure.h"

namespace filapol {
namespace {

constexpr double rounding = 4 * std::numeric_limits<double>::epsilon();
constexpr double worst_usable_noise = 1e-3;

Balance solve_and_refine(const Discretisation& scheme, LinearMethod method,
                         const Communicator& processes, const GhostedVector* supply,
                         std::vector<Index> pins = {}) {
  const double drive = scheme.scaling().in_balance ? total_drive(scheme.cell()) : INFINITY;
  const bool near_equilibrium = drive < 1 && supply == nullptr;
  auto solver = std::make_unique<LinearSolver>(method, scheme, processes, std::move(pins));
  solver->factorise(0);
  State x = near_equilibrium ? State{GhostedVector(scheme.layout().ghosted()), 1}
                             : State{solver->null_vector()};

  // The error after a correction is that correction times the solver's accuracy. Meshes that need
  // multigrid rely on this, since another pass to confirm it would cost too much.
  const double negligible = method == LinearMethod::multigrid ? 1e-5 : 100 * rounding;
  double noise = std::numeric_limits<double>::infinity();
  int pass = 0;
  solver->refine(x, supply, [&](const State& correction) {
    const Totals changes = measure_amounts(scheme, correction, processes);
    const Totals totals = measure_amounts(scheme, x, processes);
    double change = relative_change(changes, totals);
    // Far down a tail that should underflow, a total may be nothing but rounding, and never settle.
    if (pass > 2 && method == LinearMethod::sparse_lu && !(change < worst_usable_noise))
      change = relative_change(changes, totals, 1e-100 * std::abs(totals.protein()));
    if (near_equilibrium && change > 0) change /= drive;
    const bool stalled = pass++ > 2 && !(change < noise / 2);
    noise = std::max(change, rounding);
    return stalled || change < negligible;
  });
  return {std::move(x), noise, std::move(solver)};
}

/// The unknown that holds the most protein, over all processes.
Index fullest_volume(const Discretisation& scheme, const State& x, const Communicator& processes) {
  std::array<double, 2> fullest{-1, 0};  // an amount and an index
  scheme.for_each_volume([&](int species, Index i, double size) {
    fullest = std::max(fullest, {std::abs(size * scheme.scale(species) * x.density(i)), double(i)});
  });
  const std::vector<double> all = processes.concatenate(fullest);
  for (std::size_t n = 0; n < all.size(); n += 2) fullest = std::max(fullest, {all[n], all[n + 1]});
  return Index(fullest[1]);
}

}  // namespace

Balance find_balance(const Discretisation& scheme, LinearMethod method,
                     const Communicator& processes, const GhostedVector* supply) {
  Balance balance = solve_and_refine(scheme, method, processes, supply);
  // Zones can trap the protein far from the sink. The failed solution still shows where it is.
  if (method == LinearMethod::sparse_lu && !(balance.noise < 1e-10)) {
    Balance again = solve_and_refine(scheme, method, processes, supply,
                                     {fullest_volume(scheme, balance.state, processes)});
    if (!(balance.noise <= again.noise)) balance = std::move(again);
  }
  if (balance.noise < worst_usable_noise) return balance;
  throw NotConverged(std::string("the linear solver cannot balance the fluxes. ") + linear_advice);
}

Balance find_balance(const Discretisation& scheme, const Communicator& processes,
                     const GhostedVector* supply) {
  if (processes.part().count == 1 && direct_method(scheme) == LinearMethod::separable) {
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

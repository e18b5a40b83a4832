#include "solver/steady/sensitivity.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "model/readout.h"
#include "solver/scheme/measure.h"
#include "solver/scheme/residual_jacobian.h"

namespace filapol {
namespace {

/// With the dissipation only if a declared formula might read it.
Values observe_state(const Discretisation& scheme, const State& x, const Communicator& processes) {
  Totals totals = measure_totals(scheme, x, processes);
  if (!scheme.cell().paper) add_dissipation(totals, scheme, x, processes);
  return observe(scheme.cell(), totals);
}

}  // namespace

bool is_nearby(const Cell& cell, const Cell& other) {
  // The unknowns are scaled by the rates, but not by the drifts, which may thus leave zero.
  const auto is_near = [](double from, double to) {
    return from == to || std::abs(to / from - 1) < 1e-3;
  };
  const auto are_near = [&](const RateLaw& a, const RateLaw& b) {
    return !a || !b ? a == b
                    : std::ranges::equal(a->nodes(), b->nodes(), is_near, &Formula::Node::number,
                                         &Formula::Node::number);
  };
  return is_near(cell.r, other.r) && is_near(cell.R, other.R) && is_near(cell.L, other.L) &&
         is_near(cell.copies, other.copies) && is_near(cell.capacity, other.capacity) &&
         std::ranges::equal(cell.proteins, other.proteins, is_near, &Protein::amount,
                            &Protein::amount) &&
         std::ranges::equal(cell.species, other.species, is_near, &Species::D, &Species::D) &&
         std::ranges::equal(
             cell.reactions, other.reactions, [&](const Reaction& a, const Reaction& b) {
               return is_near(a.forward, b.forward) && is_near(a.backward, b.backward) &&
                      are_near(a.forward_law, b.forward_law) &&
                      are_near(a.backward_law, b.backward_law) &&
                      is_near(a.zone.width, b.zone.width) && (a.drive == 0) == (b.drive == 0);
             });
}

// The error after one step is even in the distance, and drops out of a central difference. A shock
// or a front moves so easily that a nonlinear cell needs three steps.
Values observe_nearby(const Cell& cell, const Discretisation& solved, const Balance& balance,
                      const Communicator& processes) {
  const Discretisation scheme(cell, stretched(solved.mesh(), solved.cell(), cell),
                              processes.part());
  LinearSolver& solver = *balance.solver;
  std::optional<Constraints> constraints;
  if (balance.constraints) constraints = balance.constraints->for_nearby(scheme);
  State x = balance.state;
  for (int pass = 0; pass < (constraints ? 3 : 1); ++pass) {
    const GhostedVector r = residual(scheme, x);
    const GhostedVector step =
        constraints ? constraints->solve(constraints->bordered(r, x.values, solver, true), solver)
                    : solver.solve(r);
    for (const Index i : x.values.indices()) x.values[i] -= step[i];
  }
  return observe_state(scheme, x, processes);
}

Sensitivities measure_sensitivities(const Discretisation& scheme, const Balance& balance,
                                    const Communicator& processes) {
  const Cell& cell = scheme.cell();
  const Values values = observe_state(scheme, balance.state, processes);
  Sensitivities found;
  for (const Observable id : sensitive_observables(*cell.network)) found[id] = {};
  for (const int slot : cell.slots_in_use()) {
    const bool is_radius = slot == Network::r || slot == Network::R;
    const double nudge = 1e-5 * (is_radius ? 1 - cell.r / cell.R : 1);
    const auto observe = [&](double sign) {
      const Cell nudged = cell.with(slot, cell.values[slot] * std::exp(sign * nudge));
      return nudged == cell ? values : observe_nearby(nudged, scheme, balance, processes);
    };
    const Values above = observe(1);
    const Values below = observe(-1);
    for (auto& [id, slopes] : found) {
      const double slope = (above.at(id) - below.at(id)) / (2 * nudge * values.at(id));
      slopes.push_back(
          {slope, (1 + std::abs(slope)) * 10 * std::numeric_limits<double>::epsilon() / nudge});
    }
  }
  return found;
}

}  // namespace filapol

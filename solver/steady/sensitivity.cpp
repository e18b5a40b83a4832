#include "solver/steady/sensitivity.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "solver/scheme/measure.h"
#include "solver/scheme/residual_jacobian.h"
#include "solver/steady/newton.h"

namespace filapol {
namespace {

Mesh stretched(Mesh mesh, const Parameters& from, const Parameters& to) {
  if (to.L != from.L) {
    for (double& z : mesh.z.nodes) z *= to.L / from.L;
    mesh.z = straight_axis(mesh.z.nodes);
  }
  if (to.r != from.r || to.R != from.R) {
    for (double& s : mesh.s.nodes) s = to.r + (s - from.r) * (to.R - to.r) / (from.R - from.r);
    mesh.s = radial_axis(mesh.s.nodes);
  }
  return mesh;
}

}  // namespace

bool is_nearby(const Parameters& p, const Parameters& q) {
  // The unknowns are scaled by the rates, but not by the drift, which may thus leave zero.
  return std::ranges::all_of(parameter_table, [&](const ParameterInfo& info) {
    const double from = p.*info.member;
    const double to = q.*info.member;
    return info.range == Range::any_sign || from == to || std::abs(to / from - 1) < 1e-3;
  });
}

// The error after one step is even in the distance, and drops out of a central difference. A shock
// moves so easily that exclusion needs three steps.
Values observe_nearby(const Parameters& p, const Discretisation& solved, const Balance& balance,
                      const Communicator& processes) {
  Discretisation scheme(p, stretched(solved.mesh(), solved.parameters(), p), processes.part());
  State x = balance.state;
  scheme.freeze_at(x);
  for (int pass = 0; pass < (scheme.is_linear() ? 1 : 3); ++pass) {
    const GhostedVector step = scheme.is_linear() ? balance.solver->solve(residual(scheme, x))
                                                  : newton_step(scheme, *balance.solver, x);
    for (const Index i : x.values.indices()) x.values[i] -= step[i];
    scheme.freeze_at(x);
  }
  return primary_observables(p, measure_totals(scheme, x, processes));
}

Sensitivities measure_sensitivities(const Discretisation& scheme, const Balance& balance,
                                    const Communicator& processes) {
  const Parameters& p = scheme.parameters();
  const Values values = primary_observables(p, measure_totals(scheme, balance.state, processes));
  Sensitivities found{
      {Observable::polarization, {}}, {Observable::flux, {}}, {Observable::power, {}}};
  for (const ParameterInfo& parameter : parameters_in_use(p)) {
    const bool is_radius = parameter.name == "r" || parameter.name == "R";
    const double nudge = 1e-5 * (is_radius ? 1 - p.r / p.R : 1);
    const auto observe = [&](double sign) {
      Parameters nudged = p;
      nudged.*parameter.member *= std::exp(sign * nudge);
      return nudged == p ? values : observe_nearby(nudged, scheme, balance, processes);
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

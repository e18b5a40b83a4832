#pragma once

#include "model/observables.h"
#include "solver/steady/balance.h"

namespace filapol {

/// Whether q is so close to p that `observe_nearby` can reach it from the solution for p.
bool is_nearby(const Parameters& p, const Parameters& q);

/// The primary observables for slightly other parameters, along the tangent: the mesh stretches
/// with the geometry, and the balance's own factorisation carries the state to the new solution.
/// Nothing is factorised anew. Collective.
Values observe_nearby(const Parameters& p, const Discretisation& solved, const Balance& balance,
                      const Communicator& processes);

/// ∂ ln(observable) / ∂ ln(parameter) on one mesh, for polarization, flux and power, from those
/// tangents. Collective.
Sensitivities measure_sensitivities(const Discretisation& scheme, const Balance& balance,
                                    const Communicator& processes);

}  // namespace filapol

#pragma once

#include "model/observables.h"
#include "solver/steady/balance.h"

namespace filapol {

/// Whether `observe_nearby` can reach the other cell from the solution for this one.
bool is_nearby(const Cell& cell, const Cell& other);

/// The observables for slightly other parameters, along the tangent: the mesh stretches
/// with the geometry and the zones, and the balance's own factorisation carries the state to the
/// new solution. Nothing is factorised anew. Collective.
Values observe_nearby(const Cell& cell, const Discretisation& solved, const Balance& balance,
                      const Communicator& processes);

/// ∂ ln(observable) / ∂ ln(parameter) on one mesh, for the `sensitive_observables`, from those
/// tangents. Collective.
Sensitivities measure_sensitivities(const Discretisation& scheme, const Balance& balance,
                                    const Communicator& processes);

}  // namespace filapol

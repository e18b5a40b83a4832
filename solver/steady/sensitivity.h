#pragma once

#include "model/observables.h"
#include "solver/steady/balance.h"

namespace filapol {

/// ∂ ln(observable) / ∂ ln(parameter) on one mesh, for polarization, flux and power. Collective.
///
/// These are tangents: a parameter is nudged, the mesh stretches with the geometry, and the
/// balance's own factorisation carries the state to the new solution. Nothing is factorised anew.
Sensitivities measure_sensitivities(const Discretisation& scheme, const Balance& balance,
                                    const Communicator& processes);

}  // namespace filapol

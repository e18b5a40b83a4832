#pragma once

#include <array>

#include "model/parameters.h"
#include "solver/scheme/fluxes.h"

// Between two nodes, f is the exact solution of
//
//     0 = ∂z j − k_FB f + 2πr u_BF b + source,      j = D_F ∂z f + v_F f,
//
// for a linear b and source. This extends the flux of Scharfetter & Gummel (1969) as the complete
// flux scheme does (ten Thije Boonkkamp & Anthonissen, 2011), and keeps second order at any Péclet
// number. With exclusion, the coefficients are frozen on each interval.

namespace filapol {

/// An interval of a mesh. Index 0 is the end that lies toward the membrane.
struct FilamentInterval {
  std::array<Index, 2> filament, bulk;
  double length{};
  double scale{};  ///< the f that an unknown of 1 stands for
};

/// What an interval adds to the scheme. Each form is linear in f and then b at the two ends.
struct IntervalForms {
  std::array<LinearForm, 2> amount;     ///< ∫ hat f dz, for the hat function of each end
  std::array<LinearForm, 2> unbinding;  ///< net unbinding, weighted by the same hat functions
  LinearForm transport;                 ///< the mean of j, less its diffusive part
};

/// The flux along an interval, toward the membrane.
inline Transfer motion(const FilamentInterval& interval, const Parameters& p,
                       const IntervalForms& forms) {
  const auto& [f, b, h, scale] = interval;
  return {{Process::filament_motion, f[1], f[0], p.D_F * scale / h, p.v_F * h / p.D_F},
          forms.transport,
          h};
}

/// The net flux into the bulk at one of its ends.
inline Transfer unbinding(const FilamentInterval& interval, const IntervalForms& forms, int end) {
  return {{Process::filament_binding, interval.filament.at(end), interval.bulk.at(end)},
          forms.unbinding.at(end)};
}

/// The forms without exclusion.
IntervalForms dilute_forms(const FilamentInterval& interval, const Parameters& p);

/// The forms with exclusion, with their coefficients frozen so that they are exact at `x`.
IntervalForms frozen_forms(const FilamentInterval& interval, const Parameters& p, const State& x);

/// The derivatives of the frozen forms at `x`, which are their terms in the Jacobian.
IntervalForms tangent_forms(const FilamentInterval& interval, const Parameters& p, const State& x,
                            const GhostedVector* sources);

/// The forms for a few labelled proteins that move among the crowd `x`.
IntervalForms tracer_forms(const FilamentInterval& interval, const Parameters& p, const State& x);

}  // namespace filapol

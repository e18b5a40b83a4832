#pragma once

#include <array>

#include "solver/scheme/fluxes.h"

// Between two nodes, the density f of a species on the filament is the exact solution of
//
//     0 = ∂z j − loss · f + gain + source,      j = D ∂z f + drift · f + g,
//
// for constant coefficients, and a linear gain, source and g. This extends the flux of Scharfetter
// & Gummel (1969) as the complete flux scheme does (ten Thije Boonkkamp & Anthonissen, 2011), and
// keeps second order at any Péclet number. The loss is what unbinds. The gain is what binds, and
// the net conversion from the filament's other species. Only exclusion has a g.

namespace filapol {

/// Index 0 is the end of the interval that lies toward the membrane.
template <class Value>
using AtEnds = std::array<Value, 2>;

/// A reaction between the species and one in the bulk.
struct WallBinding {
  AtEnds<Index> bulk;
  double loss{};
  AtEnds<AtEnds<double>> gain{};  ///< [i][k]: at end i, for an unknown of 1 in the bulk at end k
  double net_at_equilibrium{};    ///< the gain less the loss, when every scaled density is 1
};

struct IntervalEquation {
  AtEnds<Index> filament;
  double length{}, D{}, drift{};
  double scale{};  ///< the f that an unknown of 1 stands for
  SmallVector<WallBinding, 1> bindings = {};
  const AtEnds<LinearForm>* conversion = nullptr;  ///< null if the species takes part in none
  AtEnds<double> carried{};                        ///< g over f
};

/// What an interval adds to the scheme.
struct IntervalForms {
  AtEnds<LinearForm> amount;  ///< ∫ hat f dz, for the hat function of each end
  LinearForm transport;       ///< the mean of j, less its diffusive part
  /// For each binding, the net flux into the bulk, weighted by the same hat functions.
  SmallVector<AtEnds<LinearForm>, 1> unbinding;
};

/// ∫ hat · hat dz over an interval of length 1, for the hat functions of two ends.
constexpr double hat_overlap(int end, int other) { return end == other ? 1.0 / 3 : 1.0 / 6; }

IntervalForms interval_forms(const IntervalEquation& equation);

}  // namespace filapol

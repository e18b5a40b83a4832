#pragma once

#include <array>

#include "solver/scheme/dual.h"

namespace filapol {

/// The exact solution on one interval of the filament, scaled to 0 < x < 1, of
///
///     f'' + P f' − K f = −σ,      σ linear in x,
///
/// with P = v h / D and K = k h² / D, reduced to its two moments ∫ (1 − x) f dx and ∫ x f dx. Both
/// are linear in the end values of f and σ. Index 0 is the end x = 0 and its hat function 1 − x.
template <class Number>
struct IntervalResponse {
  using Matrix = std::array<std::array<Number, 2>, 2>;
  Matrix to_density;  ///< [moment][end]
  Matrix to_source;   ///< [moment][end]
};

/// Accurate to rounding for any P and any K ≥ 0, zero included.
IntervalResponse<double> interval_response(double P, double K);
IntervalResponse<Dual> interval_response(const Dual& P, const Dual& K);

}  // namespace filapol

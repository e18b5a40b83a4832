#pragma once

#include <string_view>

#include "model/cell.h"
#include "model/observables.h"
#include "model/parameters.h"

// The observables of the paper's model, under the paper's own names.

namespace filapol {

/// Any common factor drops out. With exclusion none does, and they must be those of one protein.
struct PaperTotals {
  double filament{};   ///< ∫ f dz
  double membrane{};   ///< ∫ m dA
  double bulk{};       ///< ∫ b dV
  double tip{};        ///< f(0)
  double center{};     ///< m(r)
  double hand_over{};  ///< J
  double travel{};     ///< ∫ j dz, the net distance moved toward the membrane per unit time
};

inline double protein(const PaperTotals& t) { return t.filament + t.membrane + t.bulk; }

/// The definitions of the primary observables of a steady state, per protein.
Values primary_observables(const Parameters& p, const PaperTotals& totals);

/// The flux and the powers are differences, which may vanish. This gives the size of what cancels
/// in each, counting only the given share of the traffic at the tip.
Values gross_sizes(const Parameters& p, const Values& values, double share = 1);

/// What the rounding of six rates to binary does to δ, and so to the flux and the powers. No mesh
/// can mend it, and it shows when δ lies very near 1.
Values rounding_of_delta(const Parameters& p, const Values& values);

/// Why the model makes an observable infinite or undefined, or empty if it is a finite number.
std::string_view why_not_finite_in_paper(const Cell& cell, Observable id);

}  // namespace filapol

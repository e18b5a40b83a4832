#pragma once

#include <vector>

#include "model/result.h"

// The steady state for D_B → ∞ in closed form (Wierenga & ten Wolde, 2021). These functions ignore
// the D_B that they are given, and share no numerics with the solver.

namespace filapol {

/// The observables alone, which is much faster than with profiles.
Estimates closed_form_observables(const Parameters& p);

/// The result with profiles at the given nodes.
Result closed_form(const Parameters& p, const std::vector<double>& z, const std::vector<double>& s);

/// The result with profiles at so many nodes that straight lines between them are good to 1e-3.
Result closed_form(const Parameters& p);

Scans closed_form_scans(const Parameters& p, const ScanRequest& request);

/// Whether the closed form is the solution of this very case.
inline bool has_closed_form(const Cell& cell) {
  return cell.paper && is_well_mixed(cell) && is_paper_model(*cell.paper);
}

}  // namespace filapol

#pragma once

#include <functional>
#include <vector>

#include "model/cell.h"
#include "model/fields.h"
#include "model/profiles.h"

// What a microscope sees along a line. docs/microscope.md has the definitions.

namespace filapol {

struct ScanRequest {
  std::vector<double> membrane;  ///< x, on a line through the pole, so of either sign
  std::vector<double> filament;  ///< z
  double blur = 0;               ///< the standard deviation of a Gaussian
  FILAPOL_FIELDS(membrane, filament, blur)

  [[nodiscard]] bool empty() const { return membrane.empty() && filament.empty(); }
};

/// The scanned densities per protein, at the positions of the request.
struct Scans {
  ScanRequest request;
  Field membrane, filament;
};

/// A density along the membrane or the filament.
struct LineDensity {
  std::vector<double> nodes;  ///< from end to end. Between two of them, it is all but a polynomial.
  std::function<Field(const std::vector<double>& positions)> at;
};

/// Throws InputError for a compartment without a state, a position beyond the membrane, or a blur
/// that makes no sense.
void require_possible(const Cell& cell, const ScanRequest& request);

/// Samples and blurs the densities. Their errors are blurred likewise, which gives upper bounds.
Scans scan(const ScanRequest& request, const LineDensity& membrane, const LineDensity& filament);

}  // namespace filapol

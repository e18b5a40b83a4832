#pragma once

#include "model/spacing.h"
#include "studies/context.h"
#include "studies/fit_search.h"
#include "support/random_cases.h"

// Small problems for the tests of fits.

namespace filapol::test {

inline FreeKey free_key(std::string_view key, double start, Bounds bounds) {
  return {{key, start}, bounds};
}

/// A scan by the solver's own error control, with a free scale, errors of 1% and no noise.
inline DataSet scan_of(const Cell& cell, Measured kind = Measured::membrane) {
  DataSet data{.experiment = {kind}, .position = spaced(0, 0.45, 10, false)};
  ScanRequest request{.blur = 0.05};
  (kind == Measured::membrane ? request.membrane : request.filament) = data.position;
  const Scans scans = SteadyState(cell, 1e-4, Communicator::self()).resolved(request, false).scans;
  data.value = (kind == Measured::membrane ? scans.membrane : scans.filament).density;
  data.error.assign(data.value.size(), 0.01 * std::ranges::max(data.value));
  data[Nuisance::blur] = {request.blur};
  data[Nuisance::scale] = {1, Bounds{0}};
  return data;
}

/// The closed form's case is quick to solve, and has a pronounced spot.
inline Parameters quick_cell() {
  Parameters p = with_infinite_D_B(small_box());
  p.D_M = 0.02;
  return p;
}

inline Fit fit_of(const FitProblem& problem, int starts = 1) {
  Context idle;
  return find_fit({.input = {problem}, .starts = starts}, idle);
}

inline const Finding& predicted(const Fit& found, std::string_view name, Specimen specimen = {}) {
  const std::vector<Prediction> all = predictions_of(found.problem);
  if (specimen == Specimen{}) specimen = found.problem.main_specimen();
  for (const Finding& finding : found.predictions) {
    const Prediction& prediction = all.at(finding.quantity.prediction.value());
    if (prediction.name == name && prediction.specimen == specimen) return finding;
  }
  throw std::out_of_range("there is no such prediction");
}

}  // namespace filapol::test

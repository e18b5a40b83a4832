#pragma once

#include <optional>
#include <vector>

#include "model/observables.h"
#include "model/scan.h"
#include "model/warnings.h"

namespace filapol {

/// What a run with error control was asked for, and whether it got there.
struct Accuracy {
  double tolerance{};              ///< relative
  Values floors;                   ///< absolute errors that suffice for observables that may vanish
  std::vector<Observable> missed;  ///< the observables whose error exceeds both
};

/// The relative error that f and m were refined toward, and whether they got there.
struct ProfileAccuracy {
  double tolerance{};
  bool met{};
};

/// A steady state, by whichever method.
struct Result {
  Parameters parameters;
  Estimates observables;
  Profiles profiles;
  std::optional<MeshSize> mesh;  ///< the finest one used
  std::optional<Accuracy> accuracy;
  Sensitivities sensitivities;            ///< if they were asked for
  int iterations = 0;                     ///< of the linear solver, on a mesh that the user chose
  std::optional<double> far_end_density;  ///< f(L), for a result that may come without profiles
  Warnings warnings;                      ///< those of the method; `warnings_about` adds the rest
  Scans scans;                            ///< if they were asked for
  std::optional<ProfileAccuracy> profile_accuracy;  ///< if the profiles or scans were refined
};

inline Warnings crowding_warnings(const Result& result) {
  const std::vector<double>& f = result.profiles.filament.density;
  return crowding_warnings(result.parameters,
                           result.observables.at(Observable::filament_tip_density).value,
                           result.far_end_density.value_or(f.empty() ? 0 : f.back()));
}

inline Warnings warnings_about(const Result& result) {
  Warnings all = crowding_warnings(result);
  all.insert(all.end(), result.warnings.begin(), result.warnings.end());
  return all;
}

}  // namespace filapol

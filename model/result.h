#pragma once

#include <optional>
#include <vector>

#include "model/cell.h"
#include "model/scan.h"
#include "model/stability.h"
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
  Cell cell;
  Estimates observables;
  Profiles profiles;
  std::optional<MeshSize> mesh;  ///< the finest one used
  std::optional<Accuracy> accuracy;
  Sensitivities sensitivities;  ///< if they were asked for
  int iterations = 0;           ///< of the linear solver, on a mesh that the user chose
                                /// f(0) and f(L), for a result that may come without profiles.
  std::optional<std::array<double, 2>> filament_ends;
  Warnings warnings;  ///< those of the method; `warnings_about` adds the rest
  Scans scans;        ///< if they were asked for
  std::optional<ProfileAccuracy> profile_accuracy;  ///< if the profiles or scans were refined
  std::optional<Stability> stability;  ///< if it was asked for, or the cell has feedback
};

inline Warnings crowding_warnings(const Result& result) {
  auto [tip, far_end] = result.filament_ends.value_or(filament_ends_of(result.profiles));
  if (result.cell.paper) tip = result.observables.at(Observable::filament_tip_density).value;
  return crowding_warnings(result.cell, tip, far_end);
}

/// Interpolation and coarse meshes can overshoot a full filament, which the truth cannot.
inline void limit_occupancy(const Cell& cell, Profiles& profiles) {
  if (!has_exclusion(cell)) return;
  const int count = profiles.states.empty() ? 0 : cell.proteins[cell.observed].counts[cell.crowded];
  for (int half = 0; half < profiles.halves(); ++half) {
    std::vector<double>& crowded = profiles.of_state(cell.crowded, half).filament.density;
    for (std::size_t i = 0; i < crowded.size(); ++i) {
      const double allowed = std::min(crowded[i], 1 / occupancy_per_density(cell));
      profiles.layer(profiles.sum_layer(half)).filament.density[i] -=
          count * (crowded[i] - allowed);
      crowded[i] = allowed;
    }
  }
}

inline Warnings stability_warnings(const Result& result) {
  return result.stability ? stability_warnings(*result.stability, result.cell) : Warnings{};
}

inline Warnings warnings_about(const Result& result) {
  Warnings all = stability_warnings(result);
  for (const Warnings& more :
       {fuel_warnings(result.cell), crowding_warnings(result), result.warnings})
    all.insert(all.end(), more.begin(), more.end());
  return all;
}

}  // namespace filapol

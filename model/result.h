#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "model/observables.h"
#include "model/parameters.h"
#include "model/warnings.h"

namespace filapol {

/// Numbers of mesh intervals.
struct MeshSize {
  int axial{};
  int radial{};

  [[nodiscard]] double cells() const { return double(axial) * radial; }
  bool operator==(const MeshSize&) const = default;
  friend MeshSize operator*(int factor, MeshSize size) {
    return {factor * size.axial, factor * size.radial};
  }
};

/// A density per protein at a set of nodes, with the absolute error of each value.
struct Field {
  std::vector<double> density;
  std::vector<double> error;
};

/// The three densities on one tensor grid, whose first and last nodes lie on the walls.
struct Profiles {
  std::vector<double> z;  ///< from 0 to L, in µm
  std::vector<double> s;  ///< from r to R, in µm
  Field filament;         ///< f(z), in 1/µm
  Field membrane;         ///< m(s), in 1/µm²
  Field bulk;             ///< b(z, s), in 1/µm³; s varies fastest
  bool binned = false;    ///< the values are means over the cells between the nodes
  /// A large bulk may be shared out. Each process then has its rows from this one on, and the first
  /// row of the next process.
  std::optional<int> first_row;

  [[nodiscard]] MeshSize size() const { return {int(z.size()) - 1, int(s.size()) - 1}; }
};

/// Interpolation and coarse meshes can overshoot a full filament, which the truth cannot.
inline void limit_occupancy(const Parameters& p, Profiles& profiles) {
  for (double& f : profiles.filament.density) f = std::min(f, 1 / occupancy_per_density(p));
}

/// What a run with error control was asked for, and whether it got there.
struct Accuracy {
  double tolerance{};              ///< relative
  Values floors;                   ///< absolute errors that suffice for observables that may vanish
  std::vector<Observable> missed;  ///< those whose error exceeds both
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
  Warnings warnings;                      ///< of the method
};

inline double far_end_density(const Result& result) {
  const std::vector<double>& f = result.profiles.filament.density;
  return result.far_end_density.value_or(f.empty() ? 0 : f.back());
}

inline Warnings warnings_about(const Result& result) {
  const double tip = result.observables.at(Observable::filament_tip_density).value;
  Warnings all = crowding_warnings(result.parameters, tip, far_end_density(result));
  all.insert(all.end(), result.warnings.begin(), result.warnings.end());
  return all;
}

}  // namespace filapol

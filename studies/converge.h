#pragma once

#include "studies/report.h"

// The errors on each mesh of the ladder that `solve` climbs. The truth is the closed form if there
// is one, and otherwise the extrapolation from two meshes more.

namespace filapol {

class Context;

/// Below this, a relative error is rounding and has no order.
inline constexpr double rounding_level = 1e-13;

struct ConvergeRequest {
  Specification cell;
  int levels = 7;
};

struct ConvergenceLevel {
  struct Deviation {
    double relative_error{};      ///< of a profile, the largest one over its peak
    std::optional<double> order;  ///< from the mesh before
    FILAPOL_FIELDS(relative_error, order)
  };
  /// Its error is the true one.
  struct OnMesh : Observation, Deviation {
    FILAPOL_FIELDS(value, error, unit, relative_error, order)
  };
  struct Extrapolated : Observation {
    double true_error{};
    FILAPOL_FIELDS(inlined(static_cast<Observation&>(*this)), true_error)
  };

  MeshReport mesh;
  double seconds{};
  Named<OnMesh> observables;
  Named<Deviation> profiles;
  Named<Extrapolated> extrapolated;  ///< from the meshes so far, once there are enough
  FILAPOL_FIELDS(mesh, seconds, observables, profiles, if_set(extrapolated))
};

struct ConvergeReport : Report {
  static constexpr std::string_view command = "converge";
  struct Settings {
    int levels{};
    FILAPOL_FIELDS(levels)
  } settings;
  std::string truth;
  std::vector<ConvergenceLevel> levels, well_mixed_levels;
  FILAPOL_FIELDS(inlined(cell), inlined(state), truth, levels, if_set(well_mixed_levels))

  [[nodiscard]] bool truth_is_exact() const { return truth == "closed form"; }
};

ConvergeReport study(const ConvergeRequest& request, Context& context);

}  // namespace filapol

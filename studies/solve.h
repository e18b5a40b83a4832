#pragma once

#include "studies/report.h"
#include "studies/target.h"

// One steady state: by finite volumes, or for D_B → ∞ from the closed form.

namespace filapol {

class Context;

struct SolveRequest {
  Specification cell;
  std::optional<double> tolerance;
  std::optional<MeshSize> mesh;  ///< to solve on, in place of meeting a tolerance
  std::optional<Target> target;  ///< to meet first, by adjusting a key
  bool sensitivity = false;
  ScanRequest scans;       ///< of the converged solution, even on a given mesh
  bool with_limit = true;  ///< the comparison with D_B → ∞
  bool stability = false;  ///< the growth rates, whether or not the cell has feedback
};

struct SolveSettings : TargetSettings {
  std::optional<double> tolerance;
  std::optional<std::array<int, 2>> mesh;
  bool sensitivity = false;
  std::optional<std::vector<std::string>> held;  ///< with a target
  ScanRequest scans;
  bool stability = false;
  FILAPOL_FIELDS(tolerance, mesh, if_set(sensitivity), if_set(stability),
                 inlined(static_cast<TargetSettings&>(*this)), held, if_set(scans))
};

struct SolveReport : Report {
  static constexpr std::string_view command = "solve";
  SolveSettings settings;
  Observations well_mixed;  ///< the same cell at D_B → ∞, for the paper's model
  FILAPOL_FIELDS(inlined(cell), inlined(state), well_mixed)

  std::optional<Profiles> well_mixed_profiles;
  /// The converged profiles, which stand in for a bulk that is shared out among the processes. No
  /// picture could tell the two apart.
  std::optional<Profiles> profiles_to_draw;
};

SolveReport study(const SolveRequest& request, Context& context);

struct ExactRequest {
  Specification cell;
  ScanRequest scans;
};

struct ExactReport : Report {
  static constexpr std::string_view command = "exact";
  struct Settings {
    ScanRequest scans;
    FILAPOL_FIELDS(if_set(scans))
  } settings;
  FILAPOL_FIELDS(inlined(cell), inlined(state))
};

ExactReport study(const ExactRequest& request, Context& context);

/// The closed form, for parameters that are well mixed.
Result solve_exactly(const Parameters& p, const ScanRequest& scans, bool with_profiles);

}  // namespace filapol

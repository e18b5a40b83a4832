#pragma once

#include "model/design.h"
#include "studies/report.h"
#include "studies/target.h"

// Steady states over a design. No point uses another's solution, so no result depends on their
// order or on who has computed them.

namespace filapol {

class Context;
struct Scene;

struct SweepRequest {
  Specification cell;
  std::vector<SweepAxis> axes;      ///< a table of points comes first
  bool exact = false;               ///< by the closed form for D_B → ∞
  std::optional<double> tolerance;  ///< or else each point has its own default
  std::optional<Target> target;     ///< to meet at each point
  bool sensitivity = false;
  std::vector<Plot> plots;
  ScanRequest scans;
  std::optional<int> threads;
};

struct SweepSettings : TargetSettings {
  std::vector<std::string> varied;
  Named<Outline> axes;
  std::vector<std::string> held;
  std::size_t count{};
  std::uint32_t digest{};  ///< of the values and labels of all points
  std::string method;
  double tolerance{};  ///< the loosest of any point
  bool sensitivity = false;
  ScanRequest scans;
  FILAPOL_FIELDS(varied, if_set(axes), held, count, digest, method, tolerance, if_set(sensitivity),
                 inlined(static_cast<TargetSettings&>(*this)), if_set(scans))
};

/// Its cell is the case, before the sweep changes it.
struct SweepReport : Report {
  static constexpr std::string_view command = "sweep";
  SweepSettings settings;
  std::vector<Plot> plots;
  FILAPOL_FIELDS(inlined(cell), if_set(plots), failures)

  std::optional<Design> design;
  std::string targeted;  ///< the observable of the target
};

SweepReport study(const SweepRequest& request, Context& context);

/// A point as a pipeline shows it, unless it has failed. Workers return no profiles, and next to a
/// pipeline it costs nothing to solve a point again.
std::optional<Scene> scene_of(const PointReport& point, std::size_t number,
                              const CellReport& typical);

}  // namespace filapol

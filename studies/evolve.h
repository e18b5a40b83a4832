#pragma once

#include <memory>

#include "studies/report.h"

// The densities over time.

namespace filapol {

class Context;
struct AnyReport;

struct EvolveRequest {
  enum class From { bulk, steady, stored };

  Specification cell;
  /// Of the frames. Without them, `frames` are spaced evenly up to `until`, or else over the
  /// process.
  std::vector<double> times;
  std::optional<double> until;
  std::optional<int> frames;
  std::optional<From> initial;  ///< by default the bulk, and with a bleach the steady state
  std::shared_ptr<const AnyReport> stored;
  bool keeps_stored = false;  ///< a copy of that start, which has no folder of its own
  std::optional<double> bleach;
  bool half = false;
  ScanRequest scans;
  std::optional<double> tolerance;
};

struct EvolveSettings {
  struct StoredMesh {
    Outline z, s;
    std::uint32_t checksum{};
    FILAPOL_FIELDS(z, s, checksum)
  };
  std::string initial;
  std::optional<double> bleach;
  double until{};
  std::size_t frames{};
  double tolerance{};
  std::uint32_t digest{};  ///< of the times, and of a stored start's densities
  bool half = false;
  std::optional<Outline> times;
  Named<double> initial_parameters;
  std::optional<StoredMesh> initial_mesh;
  ScanRequest scans;
  FILAPOL_FIELDS(initial, or_null(bleach), until, frames, tolerance, digest, if_set(half), times,
                 if_set(initial_parameters), initial_mesh, if_set(scans))
};

/// Its points are the frames, and its state is that of the last, with the half time.
struct EvolveReport : Report {
  static constexpr std::string_view command = "evolve";
  EvolveSettings settings;
  Observations steady;
  FILAPOL_FIELDS(inlined(cell), inlined(state), steady)

  std::shared_ptr<const AnyReport> initial;  ///< a start to keep beside this result
};

EvolveReport study(const EvolveRequest& request, Context& context);

}  // namespace filapol

#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "model/design.h"
#include "model/result.h"
#include "solver/runtime/communicator.h"
#include "studies/monitor.h"

namespace filapol {

/// What became of one point. It holds no pointers, so that it can pass between processes.
struct PointOutcome {
  enum class Status { ok, missed_tolerance, failed };

  Status status = Status::failed;
  std::optional<Parameters> parameters;  ///< if they are admissible
  std::array<std::optional<Estimate>, observable_table.size()> estimates;
  std::optional<double> tolerance;
  double far_end_density{};
  bool scans_missed = false;
  std::array<char, 400> reason{"the process that computed this point has crashed."};

  [[nodiscard]] Estimates observables() const;
};

struct SweepPoint {
  PointOutcome outcome;
  Scans scans;  ///< unless it has failed
};

struct SweepRequest {
  Specification base;
  Design design;
  bool exact = false;               ///< by the closed form, for which the base must be well mixed
  std::optional<double> tolerance;  ///< or else each point has its own default
  std::optional<int> workers;       ///< on each process
  ScanRequest scans;
};

using TakePoints = std::function<void(std::size_t first, std::span<const SweepPoint>)>;

/// The case to show with a sweep. If it leaves copies and capacity to the sweep, it gets those of
/// the last point.
Parameters typical_case(const SweepRequest& request);

/// Of the defaults of all points.
double loosest_default_tolerance(const SweepRequest& request);

/// Hands over the points in order, but for those that came before a resumed state. Each starts from
/// nothing, so no result depends on the order or on who computed it. Collective.
void sweep(const SweepRequest& request, const Communicator& processes, const TakePoints& take,
           Monitor& monitor);

}  // namespace filapol

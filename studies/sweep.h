#pragma once

#include "model/design.h"
#include "studies/crew.h"

namespace filapol {

struct SweepRequest {
  Specification base;
  Design design;
  bool exact = false;               ///< by the closed form, for which the base must be well mixed
  std::optional<double> tolerance;  ///< or else each point has its own default
  WorkerPlan workers;
  ScanRequest scans;
  std::optional<Target> target;  ///< to meet at each point
  bool sensitivity = false;
};

/// The case to show with a sweep. If it leaves copies and capacity to the sweep, it gets those of
/// the last point.
Parameters typical_case(const SweepRequest& request);

/// Of the defaults of all points.
double loosest_default_tolerance(const SweepRequest& request);

/// Each point starts from nothing, so no result depends on the order or on who computed it.
/// Collective.
void sweep(const SweepRequest& request, const Communicator& processes, const TakePoints& take,
           Monitor& monitor);

}  // namespace filapol

#pragma once

#include "studies/jobs.h"
#include "studies/uncertainty.h"

namespace filapol {

/// The cells that `uncertainty` solves.
struct SamplePlan {
  std::size_t samples{};
  std::size_t width = 1;  ///< the points of each sample
  Cell centre;
  /// Of a point, without its tolerance and its bands. Any thread may call these two.
  std::function<SampleJob(std::size_t)> job;
  /// Its keys that differ from the centre's, unless its job changes them.
  std::function<std::vector<Setting>(std::size_t)> varied;
  std::optional<DrawnFit> drawn;
};

SamplePlan plan_samples(const UncertaintyRequest& request);

struct DrawnCell {
  Specification cell;  ///< with plain parameters, as a fit's best case has them
  Named<double> keys;
  double mobile_fraction = 1;
};

/// Fits the draw first, if it needs that. Throws Unsolvable.
DrawnCell cell_of(const FitDraw& draw);

}  // namespace filapol

#pragma once

#include "fitting/covariance.h"

// The half time and the mobile fraction of a FRAP curve, read from the model that is fitted to it.

namespace filapol {

/// The errors are standard errors to first order. NaN marks what the data do not determine.
struct RecoveryMeasures {
  /// The time from the bleach until the curve is halfway to its final value.
  Estimate half_time{NAN, NAN};
  std::string unsolvable;  ///< why there is no half time
  /// How far the curve comes back, over how far it would if all protein were mobile.
  Estimate mobile_fraction;
  /// The share of the bleach's depth that a fully mobile protein would regain. It is below 1, since
  /// the bleach has taken some of the cell's protein, unless the curve is divided by the whole
  /// cell.
  double full_recovery = 1;
};

RecoveryMeasures measure_recovery(const Objective& objective, std::size_t set, const Point& x,
                                  const Covariance& covariance);

/// Whether a recovery is scaled but has no frames from before the bleach. Its level before the
/// bleach is then unknown, and is assumed to be 1 if the values look normalised.
bool lacks_level_before_bleach(const FitProblem& problem, std::size_t set);

double level_before_bleach(const FitProblem& problem, std::size_t set, double scale, double offset);

}  // namespace filapol

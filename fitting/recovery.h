#pragma once

#include "fitting/objective.h"

// The two numbers by which a FRAP curve is usually summed up, from the model that is fitted to it.

namespace filapol {

/// Their errors are standard errors to first order. NaN stands for what the data leave open.
struct RecoveryMeasures {
  /// From the bleach until the curve is halfway to where it ends.
  Estimate half_time{NAN, NAN};
  std::string unsolvable;  ///< why there is no half time
  /// How far the curve comes back, over how far it would if all protein were mobile.
  Estimate mobile_fraction;
  /// The share of the bleach's depth that such a curve would regain. It is below 1, since the
  /// bleach has taken some of the cell's protein, unless the curve is divided by the whole cell.
  double full_recovery = 1;
};

RecoveryMeasures measure_recovery(const Objective& objective, std::size_t set, const Point& x,
                                  const Covariance& covariance);

/// Whether a curve has a scale of its own and no frames from before the bleach. Its level then can
/// only be assumed: as 1, if it looks normalised.
bool lacks_level_before_bleach(const DataSet& data);

double level_before_bleach(const DataSet& data, double scale, double offset);

}  // namespace filapol

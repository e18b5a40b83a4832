#pragma once

#include "model/cell.h"
#include "model/totals.h"

// Net fluxes and powers are differences, and densities may lie in an exponential tail. Either may
// vanish, and then cannot meet a relative tolerance. So each has an absolute error that suffices.

namespace filapol {

struct ErrorFloors {
  /// The floors. An observable that is not primary is refined only if it has one.
  Values floors;
  Values gross;        ///< the size of what cancels in an observable, which rounding acts on
  Values unavoidable;  ///< the error from the rounding of the rates, which no mesh can mend
};

/// Of a steady state with these observables, and these totals `as_reported`.
ErrorFloors steady_floors(const Cell& cell, const Values& values, const Totals& totals,
                          double tolerance);

/// The sizes to which the tolerance of a frame refers, where an observable is smaller than that.
Values frame_sizes(const Cell& cell, const Values& values, const Totals& totals);

}  // namespace filapol

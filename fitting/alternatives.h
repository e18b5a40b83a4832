#pragma once

#include "fitting/final_curves.h"

// Other readings of the data, which a fit tries in case the one that was asked for is wrong.

namespace filapol {

/// An immobile fraction of this size is worth a warning.
inline constexpr double notable_immobile_fraction = 0.1;

/// The problem with a free mobile fraction for each recovery that `may_be_immobile`, and has the
/// points to spare.
FitProblem with_free_mobility(FitProblem problem);

/// A likelihood-ratio test of those mobile fractions, from the best point with them at 1 and the
/// best with them free. Both points are those of the freer problem.
bool needs_free_mobility(const Objective& freer, const Point& all_mobile, const TrialResult& best);

/// A record that ends before its plateau may pass that test, and yet hide enough immobile protein
/// to change the rates severalfold. These trials hold each mobile fraction in turn where it begins
/// to matter, from that best point. One that the data allow shows that they cannot rule it out.
std::vector<Trial> trials_of_immobility(const Unknowns& freer, const TrialResult& best);

/// The problem as if one scan had been drawn from its other end.
FitProblem with_reversed_scan(FitProblem problem, std::size_t set);

/// Whether the best fit of that problem is decisively better than that of the scan as it is.
bool needs_reversal(const Objective& reversed, std::size_t set, const TrialResult& best,
                    double deviance_as_is, const FittedCurve& as_is, double tolerance);

}  // namespace filapol

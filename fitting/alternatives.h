#pragma once

#include "fitting/covariance.h"
#include "fitting/final_curves.h"

// Alternative readings of the data, which a fit tries in case the user's is wrong: an immobile
// fraction in a recovery, a scan that was drawn backward, or a kymograph that has been normalised.

namespace filapol {

/// An immobile fraction of this size is worth a warning.
inline constexpr double notable_immobile_fraction = 0.1;

/// The problem with a free mobile fraction for each recovery that `may_be_immobile`, and has the
/// points to spare.
FitProblem with_free_mobility(FitProblem problem);

/// A likelihood-ratio test of whether those mobile fractions differ from 1. `all_mobile` is the
/// best point with them at 1, and `best` the best with them free. Both are points of `freer`.
bool needs_free_mobility(const Objective& freer, const Point& all_mobile, const TrialResult& best,
                         double inflation);

/// The largest inflation that the scatter between cells gives one of them, and at least 1.
double inflation_of_mobility(const Objective& freer, const TrialResult& best);

/// A recovery that ends before its plateau may pass that test, and yet hide enough immobile protein
/// to change the rates severalfold. Each of these trials starts from `best`, and holds one mobile
/// fraction at a notable value. If it fits well, the data cannot rule that value out.
std::vector<Trial> trials_of_immobility(const Unknowns& freer, const TrialResult& best);

/// The problem with each kymograph that `may_be_normalised` read in the way that suits it better at
/// the starts of a search. The two are too unlike to need more: only one is bright far from a pole.
FitProblem with_kymographs_recognised(FitProblem problem, double tolerance);

/// The problem as if one scan had been drawn from its other end.
FitProblem with_reversed_scan(FitProblem problem, std::size_t set);

/// Whether the reversed scan fits decisively better than the scan as it was given.
bool needs_reversal(const Objective& reversed, std::size_t set, const TrialResult& best,
                    double deviance_as_is, const FittedCurve& as_is, double tolerance);

}  // namespace filapol

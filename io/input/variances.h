#pragma once

#include <span>
#include <vector>

// A variance over a few cells is itself so noisy that weights from it would mislead a fit. So each
// is drawn toward the trend of its neighbours, by empirical Bayes (Smyth 2004, Stat. Appl. Genet.
// Mol. Biol. 3, 3).
//
// A sample variance s² has ν degrees of freedom. Its neighbours give a trend t², which is worth d
// of them. Then s²/t² follows Fisher's F(ν, d), and the expected true variance is
//
//     (d t² + ν s²) / (d + ν − 2).
//
// How far the trend reaches, and what it is worth, are chosen so that it best predicts each s² from
// the others. So a noise that is the same everywhere is pooled over the whole curve, and one that
// changes from point to point is left to each.

namespace filapol {

struct SampleVariance {
  double variance{};
  double freedom{};  ///< 0 if there is no estimate here
};

struct ModeratedVariances {
  std::vector<double> variances;
  double freedom{};  ///< of all together, for an F test
};

/// The samples are those of points in order of position. Some must have a variance above 0.
ModeratedVariances moderate(std::span<const SampleVariance> samples);

}  // namespace filapol

#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "model/observables.h"

// Quantiles and Sobol indices of a function of independent inputs, by quasi-random pick and freeze.
//
// A sample draws all inputs twice, as A and B. The function is evaluated at A, at B, and for each
// input i at A with that input taken from B. With V for the variance,
//
//     first_i = mean[f(B) (f(A_i) − f(A))] / V      (Saltelli et al. 2010, Comput. Phys. Commun.
//     total_i = mean[(f(A_i) − f(A))²] / 2V          181, 259; the second after Jansen)
//
// Each of these points has the inputs' own distribution, so all count toward the quantiles. The
// samples are dealt in turn from a few Sobol sequences with independent shifts, and the jackknife
// over those gives standard errors.

namespace filapol {

/// The quantiles that are reported, in percent.
inline constexpr std::array quantile_levels{2.5, 16.0, 50.0, 84.0, 97.5};

using Quantiles = std::array<Estimate, quantile_levels.size()>;

struct SobolIndices {
  std::vector<Estimate> first, total;
  std::size_t samples{};  ///< the number used, which are those whose values are all finite
};

inline std::size_t points_per_sample(std::size_t inputs) { return inputs + 2; }

/// One point in the open unit cube for each sample.
std::vector<std::vector<double>> sample_points(std::size_t inputs, std::size_t samples,
                                               std::uint64_t seed);

/// The points to evaluate, in the open unit cube. Each sample gives A, B, A_1, A_2 … in turn.
std::vector<std::vector<double>> pick_freeze_points(std::size_t inputs, std::size_t samples,
                                                    std::uint64_t seed);

/// `values` has `per_sample` entries for each sample. Infinite ones count, and NaNs are left out.
Quantiles quantiles_of(std::span<const double> values, std::size_t per_sample);

/// `values` holds the function's value at each of the `pick_freeze_points`.
SobolIndices sobol_indices(std::span<const double> values, std::size_t inputs);

}  // namespace filapol

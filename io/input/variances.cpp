#include "io/input/variances.h"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace filapol {
namespace {

/// With fewer degrees of freedom, a residual over its error has no finite fourth moment.
constexpr double fewest_freedom = 6;

/// For each point, the sum of the others' terms, weighted by decay^distance.
std::vector<double> sums_of_others(const std::vector<double>& terms, double decay) {
  std::vector<double> sums(terms.size());
  double from_left = 0;
  double from_right = 0;
  for (std::size_t n = 0, back = terms.size() - 1; n < terms.size(); ++n, --back) {
    sums[n] += from_left;
    sums[back] += from_right;
    from_left = decay * (from_left + terms[n]);
    from_right = decay * (from_right + terms[back]);
  }
  return sums;
}

/// The mean of each point's neighbours, with the degrees of freedom that it has.
std::vector<SampleVariance> trend_of(std::span<const SampleVariance> samples, double reach) {
  std::vector<double> freedoms, squares;
  for (const auto& [variance, freedom] : samples) {
    freedoms.push_back(freedom);
    squares.push_back(freedom * variance);
  }
  const double decay = std::exp(-1 / reach);
  const std::vector<double> weights = sums_of_others(freedoms, decay);
  const std::vector<double> squared_weights = sums_of_others(freedoms, decay * decay);
  const std::vector<double> sums = sums_of_others(squares, decay);
  std::vector<SampleVariance> trend;
  for (std::size_t n = 0; n < samples.size(); ++n)
    trend.push_back({sums[n] / weights[n], weights[n] * weights[n] / squared_weights[n]});
  return trend;
}

/// The log-likelihood of the samples under the F distribution, up to terms without the trend.
double log_likelihood(std::span<const SampleVariance> samples,
                      std::span<const SampleVariance> trend) {
  double sum = 0;
  for (std::size_t n = 0; n < samples.size(); ++n) {
    const auto [s2, nu] = samples[n];
    const auto [t2, d] = trend[n];
    if (!(d + nu >= fewest_freedom) || std::isinf(d)) return -INFINITY;
    sum += std::lgamma((d + nu) / 2) - std::lgamma(d / 2) + d / 2 * std::log(d * t2) -
           (d + nu) / 2 * std::log(d * t2 + nu * s2);
  }
  return sum;
}

/// The trend that best predicts the samples, or none if they are too few.
std::vector<SampleVariance> best_trend(std::span<const SampleVariance> samples) {
  constexpr int halvings = 10;
  std::vector<SampleVariance> best;
  double highest = -INFINITY;
  for (std::size_t twice_reach = 1; twice_reach < 8 * samples.size(); twice_reach *= 2) {
    std::vector<SampleVariance> trend = trend_of(samples, double(twice_reach) / 2);
    for (int n = 0; n < halvings; ++n) {
      if (const double found = log_likelihood(samples, trend); found > highest)
        std::tie(highest, best) = std::pair{found, trend};
      for (SampleVariance& point : trend) point.freedom /= 2;
    }
  }
  return best;
}

}  // namespace

ModeratedVariances moderate(std::span<const SampleVariance> samples) {
  const auto points = double(samples.size());
  double all_squares = 0;
  double all_freedom = 0;
  for (const auto& [variance, freedom] : samples) {
    all_squares += freedom * variance;
    all_freedom += freedom;
  }
  const std::vector<SampleVariance> trend = best_trend(samples);
  if (trend.empty())
    return {std::vector(samples.size(), all_squares / std::max(all_freedom - 2, 1.0)), all_freedom};

  // Satterthwaite's approximation: χ² varies by the noise that all variances share, and by the
  // heavy tails of each residual.
  ModeratedVariances found;
  double spread = 1 / all_freedom;
  for (std::size_t n = 0; n < samples.size(); ++n) {
    const auto [s2, nu] = samples[n];
    const auto [t2, d] = trend[n];
    found.variances.push_back((d * t2 + nu * s2) / (d + nu - 2));
    spread += 2 / (d + nu - 4) / (points * points);
  }
  found.freedom = 1 / spread;
  return found;
}

}  // namespace filapol

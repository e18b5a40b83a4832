#include "fitting/pick_freeze.h"

#include <algorithm>

#include "fitting/statistics.h"

namespace filapol {
namespace {

constexpr std::size_t sequences = 16;

/// Jackknife errors. `without(n)` leaves out sequence n, and `without(sequences)` leaves out none.
template <class Statistics>
std::vector<Estimate> jackknife(std::size_t samples, const Statistics& without) {
  const std::size_t groups = std::min(samples, sequences);
  std::vector<std::vector<double>> partial;
  for (std::size_t n = 0; n < groups; ++n) partial.push_back(without(n));
  std::vector<Estimate> found;
  for (const double value : without(sequences)) {
    double mean = 0;
    double squares = 0;
    for (const auto& values : partial) mean += (values[found.size()] - value) / double(groups);
    for (const auto& values : partial) squares += std::pow(values[found.size()] - value - mean, 2);
    const double error = std::sqrt(squares * double(groups - 1) / double(groups));
    found.push_back({value, !std::isfinite(value) ? 0 : std::isnan(error) ? INFINITY : error});
  }
  return found;
}

double quantile_of_sorted(std::span<const double> sorted, double share) {
  if (sorted.empty()) return NAN;
  const double rank =
      std::clamp(share * double(sorted.size()) - 0.5, 0.0, double(sorted.size() - 1));
  const double below = sorted[std::size_t(rank)];
  const double above = sorted[std::size_t(std::ceil(rank))];
  return std::isinf(below)   ? below
         : std::isinf(above) ? above
                             : std::lerp(below, above, rank - std::floor(rank));
}

}  // namespace

std::vector<std::vector<double>> sample_points(std::size_t inputs, std::size_t samples,
                                               std::uint64_t seed) {
  std::mt19937_64 random(seed);
  std::vector<std::vector<std::vector<double>>> drawn(sequences);
  for (auto& sequence : drawn)
    sequence = sobol_points(inputs, (samples + sequences - 1) / sequences, random);
  std::vector<std::vector<double>> points;
  for (std::size_t n = 0; n < samples; ++n) {
    for (double& share : points.emplace_back(std::move(drawn[n % sequences][n / sequences])))
      share = std::clamp(share, 0x1p-53, 1 - 0x1p-53);
  }
  return points;
}

std::vector<std::vector<double>> pick_freeze_points(std::size_t inputs, std::size_t samples,
                                                    std::uint64_t seed) {
  std::vector<std::vector<double>> points;
  for (const std::vector<double>& both : sample_points(2 * inputs, samples, seed)) {
    const std::vector a(both.begin(), both.begin() + std::ptrdiff_t(inputs));
    const std::vector b(both.begin() + std::ptrdiff_t(inputs), both.end());
    points.insert(points.end(), {a, b});
    for (std::size_t i = 0; i < inputs; ++i) points.emplace_back(a)[i] = b[i];
  }
  return points;
}

// The jackknife is unreliable for a quantile itself. So it gives the error of the share that lies
// below, and the slope of the quantile function turns that into one of the value (Woodruff 1952).
Quantiles quantiles_of(std::span<const double> values, std::size_t per_sample) {
  const std::size_t samples = values.size() / per_sample;
  std::vector<double> sorted(values.begin(), values.end());
  std::erase_if(sorted, [](double value) { return std::isnan(value); });
  std::ranges::sort(sorted);
  const auto estimate = [&](double level) -> Estimate {
    const double share = level / 100;
    const double quantile = quantile_of_sorted(sorted, share);
    if (!std::isfinite(quantile)) return {quantile, 0};
    const auto share_below = [&](std::size_t left_out) {
      double below = 0;
      double all = 0;
      for (std::size_t n = 0; n < values.size(); ++n) {
        if (n / per_sample % sequences == left_out || std::isnan(values[n])) continue;
        below += double(values[n] <= quantile);
        ++all;
      }
      return std::vector{below / all};
    };
    // Even a perfectly even sample knows a share no better than to its own spacing.
    const double share_error =
        std::max(jackknife(samples, share_below)[0].error, 0.3 / double(samples));
    const double reach = std::max(2 * share_error, std::min(share, 1 - share) / 4);
    const double from = std::max(share - reach, 0.0);
    const double to = std::min(share + reach, 1.0);
    const double rise = quantile_of_sorted(sorted, to) - quantile_of_sorted(sorted, from);
    return {quantile, rise > 0 ? share_error * rise / (to - from) : 0};
  };
  Quantiles found;
  std::ranges::transform(quantile_levels, found.begin(), estimate);
  return found;
}

SobolIndices sobol_indices(std::span<const double> values, std::size_t inputs) {
  const std::size_t width = points_per_sample(inputs);
  const std::size_t samples = values.size() / width;
  const auto values_of = [&](std::size_t sample) { return values.subspan(sample * width, width); };
  std::vector<std::size_t> whole;
  for (std::size_t n = 0; n < samples; ++n) {
    if (std::ranges::all_of(values_of(n), [](double f) { return std::isfinite(f); }))
      whole.push_back(n);
  }
  if (inputs == 1 && !whole.empty()) return {{{1, 0}}, {{1, 0}}, whole.size()};
  const auto without = [&](std::size_t left_out) {
    std::vector<std::size_t> used = whole;
    std::erase_if(used, [&](std::size_t n) { return n % sequences == left_out; });
    double mean = 0;
    for (const std::size_t n : used) mean += (values_of(n)[0] + values_of(n)[1]) / 2;
    mean /= double(used.size());
    double variance = 0;  // this and `indices` are sums over the samples
    std::vector<double> indices(2 * inputs);
    for (const std::size_t n : used) {
      const std::span<const double> f = values_of(n);
      variance += (std::pow(f[0] - mean, 2) + std::pow(f[1] - mean, 2)) / 2;
      for (std::size_t i = 0; i < inputs; ++i) {
        const double change = f[2 + i] - f[0];
        indices[i] += (f[1] - mean) * change;
        indices[inputs + i] += change * change / 2;
      }
    }
    for (double& index : indices) index /= variance;
    return indices;
  };
  const std::vector<Estimate> found = jackknife(samples, without);
  const auto middle = found.begin() + std::ptrdiff_t(inputs);
  return {{found.begin(), middle}, {middle, found.end()}, whole.size()};
}

}  // namespace filapol

#include "solver/steady/extrapolation.h"

#include <algorithm>
#include <cmath>

namespace filapol {
namespace {

// Coarser meshes than these add noise, not order.
constexpr std::size_t most_meshes = 5;

/// Lagrange weights at h² = 0. Meshes too coarse to take part get none.
std::vector<double> weights(std::span<const double> refinements) {
  const std::size_t first = refinements.size() - std::min(refinements.size(), most_meshes);
  std::vector<double> w(refinements.size(), 0.0);
  for (std::size_t i = first; i < w.size(); ++i) {
    w[i] = 1;
    for (std::size_t k = first; k < w.size(); ++k) {
      const double ratio = refinements[k] / refinements[i];
      if (k != i) w[i] /= 1 - ratio * ratio;
    }
  }
  return w;
}

}  // namespace

Extrapolation::Extrapolation(std::span<const double> refinements)
    : best_(weights(refinements)),
      previous_(weights(refinements.first(refinements.size() - 1))),
      earlier_(weights(refinements.first(refinements.size() - 2))) {}

Estimate Extrapolation::operator()(std::span<const double> values) const {
  // Corrections to the finest value, so that equal values come back unchanged.
  const auto correction = [&](const std::vector<double>& w) {
    double sum = 0;
    for (std::size_t i = 0; i < w.size(); ++i) {
      if (w[i] != 0) sum += w[i] * (values[i] - values.back());
    }
    return sum;
  };
  const double best = correction(best_);
  const double previous = correction(previous_);
  const double error =
      std::max(2 * std::abs(best - previous), std::abs(previous - correction(earlier_)) / 10);
  return {values.back() + best, error};
}

double Extrapolation::amplification() const {
  double sum = 0;
  for (const double w : best_) sum += std::abs(w);
  return sum;
}

}  // namespace filapol

#include "solver/transient/angular_sum.h"

#include <cmath>
#include <numbers>
#include <stdexcept>

#include <Eigen/Core>
#include <lapacke.h>

namespace filapol {
namespace {

constexpr double pi = std::numbers::pi;

/// Σ 4 exp(−a n²) / (πn)². For a small a, Poisson's summation leaves only two terms.
double sum_of_gaussians(double a) {
  if (a < 0.05) return 0.5 - 2 * std::sqrt(a / pi) / pi;
  double sum = 0;
  for (int n = 1; a * n * n < 40; n += 2) sum += 4 * std::exp(-a * n * n) / (pi * pi * n * n);
  return sum;
}

/// The orders from n on weigh 0.2 / n in all. Steps of δ in ln n sum them to about exp(−4 / δ), and
/// a little less well where δ is small.
std::vector<WeightedOrder> spaced_orders(double tolerance) {
  constexpr int highest = 100'000'000;
  std::vector<WeightedOrder> rule{{1, 0}};
  for (int n = 1; 0.2 / n > tolerance && n < highest; rule.push_back({n, 0})) {
    const double exponent = std::log(0.2 / n / tolerance);
    const double step = std::min(1.6, 4.2 / (exponent * (1 + exponent / 55)));
    n = std::max(n + 2, int(n * std::exp(step)));
  }
  return rule;
}

}  // namespace

// The weights are those of least squares, over values of a that are evenly spaced in ln a.
std::vector<WeightedOrder> angular_sum_rule(double tolerance) {
  std::vector<WeightedOrder> rule = spaced_orders(tolerance);
  const int count = int(rule.size());
  const int samples = 5 * count;
  const double least = 0.01 / std::pow(rule.back().order, 2);
  Eigen::MatrixXd gaussians(samples, count);
  Eigen::VectorXd sums(samples);
  for (int k = 0; k < samples; ++k) {
    const double a = least * std::pow(10 / least, k / (samples - 1.0));
    for (int j = 0; j < count; ++j)
      gaussians(k, j) = std::exp(-std::min(100.0, a * rule[j].order * rule[j].order));
    sums[k] = sum_of_gaussians(a);
  }
  if (LAPACKE_dgels(LAPACK_COL_MAJOR, 'N', samples, count, 1, gaussians.data(), samples,
                    sums.data(), samples) != 0)
    throw std::logic_error("LAPACK finds no weights for the sum over orders");
  for (int j = 0; j < count; ++j) rule[j].weight = sums[j];
  return rule;
}

}  // namespace filapol

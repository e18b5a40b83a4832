#include "model/bessel.h"

#include <array>
#include <cmath>
#include <limits>
#include <numbers>

#include <boost/math/special_functions/bessel.hpp>

namespace filapol {
namespace {

/// Beyond this argument, the asymptotic series is exact to rounding.
constexpr double large_bessel_argument = 50;

/// Σ aₖ(order) / xᵏ, as in section 10.40 of the NIST Digital Library of Mathematical Functions.
template <class Real>
Real asymptotic_series(int order, Real x) {
  Real sum = 1;
  Real term = 1;
  for (int k = 1; std::abs(term) > std::numeric_limits<Real>::epsilon(); ++k) {
    term *= (4 * order * order - (2 * k - 1) * (2 * k - 1)) / (8 * k * x);
    sum += term;
  }
  return sum;
}

template <class Real>
Real scaled_I_of(int order, Real x) {
  if (x < large_bessel_argument) return std::exp(-x) * boost::math::cyl_bessel_i(order, x);
  return asymptotic_series(order, -x) / std::sqrt(2 * std::numbers::pi_v<Real> * x);
}

/// By Horner's rule on every fourth coefficient, so that four sums can be worked on at once.
template <std::size_t count>
double polynomial(const std::array<double, count>& coefficients, double x) {
  const double square = x * x;
  std::array<double, 4> sums{};
  for (std::size_t k = count; k > 0; k -= 4) {
    for (std::size_t n = 0; n < 4; ++n)
      sums[n] = sums[n] * (square * square) + coefficients[k - 4 + n];
  }
  return sums[0] + x * sums[1] + square * (sums[2] + x * sums[3]);
}

/// A blur needs millions of values of the orders 0 and 1. So these are two polynomials with their
/// coefficients worked out in advance: the power series below x = 20, and the asymptotic one above.
template <int order>
double quick_scaled_I(double x) {
  static constexpr auto ascending = [] {
    std::array<double, 36> terms{1};
    for (int k = 1; k < std::ssize(terms); ++k) terms[k] = terms[k - 1] / (k * (k + order));
    return terms;
  }();
  static constexpr auto descending = [] {
    std::array<double, 24> terms{1};
    for (int k = 1; k < std::ssize(terms); ++k)
      terms[k] = terms[k - 1] * ((2 * k - 1) * (2 * k - 1) - 4 * order * order) / (8 * k);
    return terms;
  }();
  if (x >= 20) return polynomial(descending, 1 / x) / std::sqrt(2 * std::numbers::pi * x);
  return std::exp(-x) * (order == 0 ? 1 : x / 2) * polynomial(ascending, x * x / 4);
}

}  // namespace

double scaled_I(int order, double x) { return scaled_I_of(order, x); }

long double scaled_I(int order, long double x) { return scaled_I_of(order, x); }

// The recurrence I(n−1) − I(n+1) = (2n/x) I(n) magnifies errors by exp(n²/2x) on the way up. Where
// that is too much, it is taken downward, for the ratios I(n)/I(n−1), which forget their start.
void scaled_I_of_all_orders(double x, std::span<double> values) {
  const int count = int(values.size());
  values[0] = quick_scaled_I<0>(x);
  if (count == 1) return;
  if (x > count * count / 16.0) {
    values[1] = quick_scaled_I<1>(x);
    for (int n = 1; n + 1 < count; ++n) values[n + 1] = values[n - 1] - 2 * n / x * values[n];
    return;
  }
  double ratio = 0;
  for (int n = count + 4 + int(6 * std::sqrt(x)); n > 0; --n) {
    ratio = x / (2 * n + x * ratio);
    if (n < count) values[n] = ratio;
  }
  for (int n = 1; n < count; ++n) values[n] *= values[n - 1];
}

long double scaled_K(int order, long double x) {
  if (x < large_bessel_argument) return std::exp(x) * boost::math::cyl_bessel_k(order, x);
  return asymptotic_series(order, x) * std::sqrt(std::numbers::pi_v<long double> / (2 * x));
}

}  // namespace filapol

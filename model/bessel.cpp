#include "model/bessel.h"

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

}  // namespace

double scaled_I(int order, double x) { return scaled_I_of(order, x); }

long double scaled_I(int order, long double x) { return scaled_I_of(order, x); }

// The recurrence I(n−1) − I(n+1) = (2n/x) I(n) magnifies errors by exp(n²/2x) on the way up. Where
// that is too much, it is taken downward, for the ratios I(n)/I(n−1), which forget their start.
void scaled_I_of_all_orders(double x, std::span<double> values) {
  const int count = int(values.size());
  values[0] = scaled_I(0, x);
  if (count == 1) return;
  if (x > count * count / 16.0) {
    values[1] = scaled_I(1, x);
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

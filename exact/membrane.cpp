#include "exact/membrane.h"

#include <cmath>
#include <limits>
#include <numbers>

#include <boost/math/special_functions/bessel.hpp>
#include <boost/math/tools/toms748_solve.hpp>

namespace filapol {
namespace {

using Real = long double;

constexpr Real pi = std::numbers::pi_v<Real>;
// Boost has no scaled Bessel functions. Beyond this argument their asymptotic series is exact.
constexpr Real large_argument = 50;

/// Σ aₖ(order) / xᵏ, as in section 10.40 of the NIST Digital Library of Mathematical Functions.
Real asymptotic_series(int order, Real x) {
  Real sum = 1;
  Real term = 1;
  for (int k = 1; std::abs(term) > std::numeric_limits<Real>::epsilon(); ++k) {
    term *= (4 * order * order - (2 * k - 1) * (2 * k - 1)) / (8 * k * x);
    sum += term;
  }
  return sum;
}

/// exp(−x) I(x)
Real scaled_I(int order, Real x) {
  if (x < large_argument) return std::exp(-x) * boost::math::cyl_bessel_i(order, x);
  return asymptotic_series(order, -x) / std::sqrt(2 * pi * x);
}

/// exp(x) K(x)
Real scaled_K(int order, Real x) {
  if (x < large_argument) return std::exp(x) * boost::math::cyl_bessel_k(order, x);
  return asymptotic_series(order, x) * std::sqrt(pi / (2 * x));
}

/// With order 0, the solution K₀(σ) + I₀(σ) K₁(Ρ)/I₁(Ρ), which has no flux at R. With order 1,
/// minus its slope. Both are multiplied by exp(ρ), which leaves only decaying exponentials.
Real bessel_solution(int order, const Parameters& p, Real decay, Real s) {
  const Real reflected = scaled_K(1, decay * p.R) / scaled_I(1, decay * p.R) *
                         scaled_I(order, decay * s) * std::exp(-2 * decay * (p.R - s));
  return std::exp(-decay * (s - p.r)) *
         (scaled_K(order, decay * s) + (order == 0 ? reflected : -reflected));
}

}  // namespace

ExactMembrane::ExactMembrane(const Parameters& p)
    : p_(p), decay_(std::sqrt(Real(p.k_MB) / p.D_M)), catchment_(membrane_area(p)) {
  if (p.k_MB == 0) return;
  slope_at_edge_ = decay_ * bessel_solution(1, p, decay_, p.r);
  catchment_ = 1 / (p.k_MB * spot(p.r));
}

Real ExactMembrane::spot(Real s) const {
  const Real diffusion = 2 * pi * p_.D_M;
  if (p_.k_MB > 0) return bessel_solution(0, p_, decay_, s) / (diffusion * p_.r * slope_at_edge_);
  const Real R = p_.R;
  const Real r = p_.r;
  return ((s - r) * (s + r) / 2 - R * R * std::log1p((s - r) / r)) /
         (diffusion * (R - r) * (R + r));
}

Real ExactMembrane::mean_spot() const {
  const Real R = p_.R;
  const Real r = p_.r;
  const Real squares = (R - r) * (R + r);
  if (p_.k_MB > 0) return 1 / (pi * squares * p_.k_MB);
  const Real mean_log = R * R * std::log1p((R - r) / r) / squares - Real(0.5);
  return (squares / 4 - R * R * mean_log) / (2 * pi * p_.D_M * squares);
}

Estimate ExactMembrane::half_width() const {
  // A spot much wider than the cell is a small dent in a large constant, which rounding buries.
  // Its shape then is that without unbinding, but for this relative difference.
  const double flatness = double(decay_ * decay_) * p_.R * p_.R;
  if (p_.k_MB > 0 && flatness < 1e-9) {
    Parameters sticky = p_;
    sticky.k_MB = 0;
    const auto [value, error] = ExactMembrane(sticky).half_width();
    return {value, error + flatness * value};
  }
  const Real half = (spot(p_.r) + spot(p_.R)) / 2;
  const Real noise = 64 * std::numeric_limits<Real>::epsilon() *
                     (p_.k_MB > 0 ? spot(p_.r) : p_.R / (p_.D_M * (p_.R - p_.r)));
  const auto radius_at = [&](Real level) {
    if (level >= spot(p_.r) || level <= spot(p_.R)) return level >= spot(p_.r) ? p_.r : p_.R;
    boost::uintmax_t iterations = 200;
    const auto [lower, upper] = boost::math::tools::toms748_solve(
        [&](Real s) { return spot(s) - level; }, Real(p_.r), Real(p_.R),
        boost::math::tools::eps_tolerance<Real>(std::numeric_limits<double>::digits), iterations);
    return double((lower + upper) / 2);
  };
  const double width = radius_at(half);
  if (noise < 1e-15 * (spot(p_.r) - half)) return {width, 0};
  return {width, radius_at(half - noise) - radius_at(half + noise)};
}

}  // namespace filapol

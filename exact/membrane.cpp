#include "exact/membrane.h"

#include <cmath>
#include <limits>
#include <numbers>

#include <boost/math/tools/toms748_solve.hpp>

#include "model/bessel.h"

namespace filapol {
namespace {

using Real = long double;

constexpr Real pi = std::numbers::pi_v<Real>;

/// With order 0, the solution K₀(σ) + c I₀(σ) on the cap. With order 1, minus its slope. At R, that
/// is T times the solution, where T = tanh(L / λ) for a rod's side wall and 0 for a dish. Both are
/// multiplied by exp(ρ), which leaves only decaying exponentials. Here λ = sqrt(D_M / k_MB),
/// σ = s / λ and ρ = r / λ.
Real bessel_solution(int order, const Parameters& p, Real decay, Real s) {
  const Real T = std::tanh(decay * side_length(p));
  const Real rim = decay * p.R;
  const Real c = (scaled_K(1, rim) - (is_rod(p) ? T * scaled_K(0, rim) : 0)) /
                 (scaled_I(1, rim) + (is_rod(p) ? T * scaled_I(0, rim) : 0));
  const Real reflected = c * scaled_I(order, decay * s) * std::exp(-2 * decay * (p.R - s));
  return std::exp(-decay * (s - p.r)) *
         (scaled_K(order, decay * s) + (order == 0 ? reflected : -reflected));
}

/// The membrane's area over π.
Real squares_of(const Parameters& p) {
  return (Real(p.R) - p.r) * (Real(p.R) + p.r) + 2 * Real(p.R) * side_length(p);
}

}  // namespace

ExactMembrane::ExactMembrane(const Parameters& p)
    : p_(p), decay_(std::sqrt(Real(p.k_MB) / p.D_M)), catchment_(membrane_area(p)) {
  if (p.k_MB == 0) return;
  slope_at_edge_ = decay_ * bessel_solution(1, p, decay_, p.r);
  catchment_ = 1 / (p.k_MB * spot(p.r));
}

// Without unbinding, each piece of the membrane takes an equal part of J.
Real ExactMembrane::spot(Real x) const {
  const Real r = p_.r;
  const Real L = p_.L;
  const Real s = std::min<Real>(x, p_.R);
  const Real z = x - s;
  const Real diffusion = 2 * pi * p_.D_M;
  if (p_.k_MB > 0) {
    const Real along_side =  // cosh((L − z) / λ) / cosh(L / λ)
        (std::exp(-decay_ * z) + std::exp(-decay_ * (2 * L - z))) / (1 + std::exp(-2 * decay_ * L));
    return bessel_solution(0, p_, decay_, s) / (diffusion * r * slope_at_edge_) * along_side;
  }
  const Real squares = squares_of(p_);
  return ((s - r) * (s + r) / 2 - (squares + r * r) * std::log1p((s - r) / r) - z * (2 * L - z)) /
         (diffusion * squares);
}

Real ExactMembrane::mean_spot() const {
  const Real R = p_.R;
  const Real r = p_.r;
  const Real squares = squares_of(p_);
  if (p_.k_MB > 0) return 1 / (pi * squares * p_.k_MB);
  const Real outer = squares + r * r;
  const Real of_cap =
      outer * outer * std::log1p((R - r) / r) - (R - r) * (R + r) * (outer - (R * R + r * r) / 4);
  const Real of_side = 4 * R * std::pow(Real(side_length(p_)), 3) / 3;
  return -(of_cap + of_side) / (2 * pi * p_.D_M * squares * squares);
}

Estimate ExactMembrane::half_width() const {
  // A spot much wider than the cell is a small dent in a large constant, which rounding buries.
  // Its shape then is that without unbinding, but for this relative difference.
  const double end = membrane_end(p_);
  const double flatness = double(decay_ * decay_) * end * end;
  if (p_.k_MB > 0 && flatness < 1e-9) {
    Parameters sticky = p_;
    sticky.k_MB = 0;
    const auto [value, error] = ExactMembrane(sticky).half_width();
    return {value, error + flatness * value};
  }
  const Real half = (spot(p_.r) + spot(end)) / 2;
  const Real noise = 64 * std::numeric_limits<Real>::epsilon() *
                     (p_.k_MB > 0 ? spot(p_.r) : end / (p_.D_M * (p_.R - p_.r)));
  const auto radius_at = [&](Real level) {
    if (level >= spot(p_.r) || level <= spot(end)) return level >= spot(p_.r) ? p_.r : end;
    boost::uintmax_t iterations = 200;
    const auto [lower, upper] = boost::math::tools::toms748_solve(
        [&](Real s) { return spot(s) - level; }, Real(p_.r), Real(end),
        boost::math::tools::eps_tolerance<Real>(std::numeric_limits<double>::digits), iterations);
    return double((lower + upper) / 2);
  };
  const double width = radius_at(half);
  if (noise < 1e-15 * (spot(p_.r) - half)) return {width, 0};
  return {width, radius_at(half - noise) - radius_at(half + noise)};
}

}  // namespace filapol

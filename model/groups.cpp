#include "model/groups.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "model/scales.h"

namespace filapol {
namespace {

/// The product to twice the precision: its rounded value, and what rounding has lost.
std::pair<double, double> exact_product(double a, double b, double c) {
  const double ab = a * b;
  const double abc = ab * c;
  return {abc, std::fma(ab, c, -abc) + std::fma(a, b, -ab) * c};
}

}  // namespace

double delta(const Parameters& p) {
  constexpr double rounding = 8 * std::numeric_limits<double>::epsilon();
  const double ratio = (p.u_MF * p.k_FB * p.u_BM) / (p.u_FM * p.u_BF * p.k_MB);
  return std::abs(ratio - 1) <= rounding ? 1 : ratio;
}

double delta_less_one(const Parameters& p) {
  if (delta(p) == 1 || !std::isnormal(delta(p))) return delta(p) - 1;
  const auto [backward, backward_rest] = exact_product(p.u_MF, p.k_FB, p.u_BM);
  const auto [forward, forward_rest] = exact_product(p.u_FM, p.u_BF, p.k_MB);
  return ((backward - forward) + (backward_rest - forward_rest)) / forward;
}

double log_delta(const Parameters& p) {
  return std::abs(delta(p) - 1) < 0.5 ? std::log1p(delta_less_one(p)) : std::log(delta(p));
}

LengthScales length_scales(const Parameters& p) {
  const DecayLengths on_filament = decay_lengths(p.D_F, p.v_F, p.k_FB);
  return {.crowding = on_filament.from_pole,
          .binding = on_filament.from_far_end,
          .run = p.v_F == 0 ? 0 : p.v_F / p.k_FB,
          .diffusion = on_filament.diffusion,
          .spot = std::sqrt(p.D_M / p.k_MB)};
}

double relaxation_time(const Parameters& p) {
  // Bound protein slows the cytosol's mixing, and rebinding slows its own release.
  const double on_filament = filament_circumference(p) * p.u_BF / p.k_FB / cross_section(p);
  const double on_cap = p.u_BM / p.k_MB / p.L;
  const double on_side = is_rod(p) ? on_cap * (membrane_area(p) / cross_section(p) - 1) : 0;
  const double rebinds_filament = p.r * p.u_BF / p.D_B * std::log(p.R / p.r);
  const double rebinds_membrane = p.u_BM * (is_rod(p) ? std::min(p.L, p.R) : p.L) / (3 * p.D_B);
  return std::max({(1 + rebinds_filament / (1 + on_filament)) / p.k_FB,
                   (1 + rebinds_membrane / (1 + on_cap + on_side)) / p.k_MB,
                   (1 + on_filament + on_side) * p.L * p.L /
                       (10 * (p.D_B + on_filament * p.D_F + on_side * p.D_M)),
                   (1 + on_cap) * p.R * p.R / (15 * (p.D_B + on_cap * p.D_M))});
}

std::vector<NamedValue> dimensionless_groups(const Parameters& p) {
  const LengthScales scales = length_scales(p);
  return {{"alpha", p.v_F / std::sqrt(p.D_F * p.k_FB)},
          {"beta", p.u_FM / std::sqrt(p.D_F * p.k_FB)},
          {"gamma", p.u_MF / std::sqrt(p.D_M * p.k_MB)},
          {"delta", delta(p)},
          {"Lambda", p.L / scales.diffusion},
          {"rho", p.r / scales.spot},
          {"Rho", p.R / scales.spot},
          {"Peclet", p.v_F * p.L / p.D_F}};
}

std::vector<NamedValue> named_length_scales(const Parameters& p) {
  const LengthScales scales = length_scales(p);
  return {{"crowding", scales.crowding},
          {"binding", scales.binding},
          {"run", scales.run},
          {"diffusion", scales.diffusion},
          {"spot", scales.spot}};
}

}  // namespace filapol

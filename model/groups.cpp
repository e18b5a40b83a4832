#include "model/groups.h"

#include <cmath>
#include <limits>

namespace filapol {

double delta(const Parameters& p) {
  constexpr double rounding = 8 * std::numeric_limits<double>::epsilon();
  const double ratio = (p.u_MF * p.k_FB * p.u_BM) / (p.u_FM * p.u_BF * p.k_MB);
  return std::abs(ratio - 1) <= rounding ? 1 : ratio;
}

double total_drive(const Parameters& p) {
  // δ is 0/0 when the cycle is blocked both ways, and then drives nothing.
  const double cycle = std::isnan(delta(p)) ? 0 : std::abs(std::log(delta(p)));
  return std::abs(p.v_F) * p.L / p.D_F + cycle;
}

LengthScales length_scales(const Parameters& p) {
  // The two roots of D_F/l² ∓ v_F/l = k_FB, each in the form that does not cancel.
  const double speed = (std::abs(p.v_F) + std::sqrt(p.v_F * p.v_F + 4 * p.D_F * p.k_FB)) / 2;
  const double against_drift = p.D_F / speed;
  const double with_drift = p.k_FB > 0 ? speed / p.k_FB : std::numeric_limits<double>::infinity();
  return {.crowding = p.v_F >= 0 ? against_drift : with_drift,
          .binding = p.v_F >= 0 ? with_drift : against_drift,
          .run = p.v_F == 0 ? 0 : p.v_F / p.k_FB,
          .diffusion = std::sqrt(p.D_F / p.k_FB),
          .spot = std::sqrt(p.D_M / p.k_MB)};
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

#pragma once

#include <string_view>
#include <vector>

#include "model/parameters.h"

namespace filapol {

struct NamedValue {
  std::string_view name;
  double value{};
};

/// δ = u_MF k_FB u_BM / (u_FM u_BF k_MB): the backward rates round the cycle over the forward ones.
/// A ratio within rounding of 1 is exactly 1, since decimal rates that balance on paper rarely do
/// in binary. With zero rates it may be 0, infinite or NaN.
double delta(const Parameters& p);

/// δ − 1 and ln δ, to rounding however near δ is to 1.
double delta_less_one(const Parameters& p);
double log_delta(const Parameters& p);

/// The lengths on which the densities vary when the cytosol is well mixed, in µm. Infinite where
/// nothing unbinds.
struct LengthScales {
  double crowding{};   ///< decay of a disturbance from the tip; for v_F > 0, the pile-up
  double binding{};    ///< decay of a disturbance from the far end; for v_F > 0, the antenna
  double run{};        ///< v_F / k_FB, the mean drift before unbinding
  double diffusion{};  ///< sqrt(D_F / k_FB)
  double spot{};       ///< sqrt(D_M / k_MB)
};

LengthScales length_scales(const Parameters& p);

/// About how long a protein takes to forget where it started.
double relaxation_time(const Parameters& p);

/// The paper's seven groups, then the filament's Péclet number.
std::vector<NamedValue> dimensionless_groups(const Parameters& p);

/// `length_scales` under the names that results use.
std::vector<NamedValue> named_length_scales(const Parameters& p);

}  // namespace filapol

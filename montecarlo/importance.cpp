#include "montecarlo/importance.h"

#include <numbers>

#include "model/groups.h"

namespace filapol {

// In free space, with the sources mirrored in the membrane. Seen from (z, s), the point of the
// filament at the angle θ lies at z + s tan θ, and with its strength λ,
//
//     s ∂φ/∂s = −½ ∫ λ cos θ dθ,      s ∂φ/∂z = ½ ∫ λ sin θ dθ.
Importance::Importance(const Parameters& p)
    : antenna_(std::min(length_scales(p).binding, p.L)),
      rows_per_z_(rows / std::min(8 * antenna_, p.L)),
      columns_per_radial_(columns / std::log(p.R / p.r)),
      table_(rows) {
  constexpr int angles = 64;
  constexpr double width = std::numbers::pi / angles;
  for (int j = 0; j < columns; ++j) {
    const double s = p.r * std::exp((j + 0.5) / columns_per_radial_);
    for (auto& row : table_) row[j].even = float(1 - s * s / (p.R * p.R));
    for (int k = 0; k < angles; ++k) {
      const double angle = (k + 0.5) * width - std::numbers::pi / 2;
      const double cosine = std::cos(angle);
      const double sine = std::sin(angle);
      for (int i = 0; i < rows; ++i) {
        const double source = on_filament(std::abs((i + 0.5) / rows_per_z_ + s * sine / cosine));
        table_[i][j].radial -= float(source * cosine * width / 2);
        table_[i][j].axial += float(source * sine * width / (2 * s));
      }
    }
  }
}

double Importance::after_fall(double z, double fall) const {
  const double excess = z / fall - z / antenna_;
  const double mean_decay = excess == 0 ? 1 : -std::expm1(-excess) / excess;
  return std::exp(-z / fall) + z / fall * on_filament(z) * mean_decay;
}

}  // namespace filapol

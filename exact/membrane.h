#pragma once

#include "model/estimate.h"
#include "model/parameters.h"

namespace filapol {

/// The membrane under a uniform cytosol b, fed with a flux J at its inner edge:
///
///     m(x) = constant + J spot(x),      J = catchment (k_MB m(r) − u_BM b).
class ExactMembrane {
 public:
  explicit ExactMembrane(const Parameters& p);

  /// The area from which proteins that bind reach the filament before they fall off again.
  [[nodiscard]] long double catchment() const { return catchment_; }

  /// m(x) per unit J, less a constant: the background u_BM b / k_MB, or m(r) if k_MB = 0.
  [[nodiscard]] long double spot(long double x) const;

  /// The mean of `spot` over the membrane.
  [[nodiscard]] long double mean_spot() const;

  /// The x at which m is halfway between its two ends.
  [[nodiscard]] Estimate half_width() const;

 private:
  Parameters p_;
  long double decay_;  ///< sqrt(k_MB / D_M)
  long double slope_at_edge_ = 0;
  long double catchment_;
};

}  // namespace filapol

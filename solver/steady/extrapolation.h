#pragma once

#include <span>
#include <vector>

#include "model/observables.h"

namespace filapol {

/// Richardson extrapolation to h = 0 of values whose error is a series in h².
///
/// The error estimate is twice the change that the last mesh made to the extrapolated value, or a
/// tenth of the change that the one before made, whichever is larger. The second guards against
/// two meshes that agree by accident.
class Extrapolation {
 public:
  /// `refinements` holds 1/h, up to a common factor, for at least two meshes, coarsest first. The
  /// error estimate needs three.
  explicit Extrapolation(std::span<const double> refinements);

  /// `values` holds one value per mesh.
  [[nodiscard]] Estimate operator()(std::span<const double> values) const;

  /// The factor by which errors of other kinds, such as rounding, can grow.
  [[nodiscard]] double amplification() const;

 private:
  // The weight of each mesh in the best value, and in the best without the last one or two.
  std::vector<double> best_;
  std::vector<double> previous_;
  std::vector<double> earlier_;
};

}  // namespace filapol

#pragma once

#include <cmath>

#include "model/scales.h"
#include "montecarlo/random.h"
#include "montecarlo/tally.h"

namespace filapol {

/// One protein. With its random stream, this decides its whole future.
struct Particle {
  Compartment where = Compartment::bulk;
  double z = 0;
  /// s for the paper's walk, and ln(s/r) for the fast one, which adds z/R on the side of a rod.
  /// In a network, it is the number of the lane, which also says where the protein is.
  double radial = 0;
  double clock = 0;
  double hazard_left = 0;  ///< the integrated rate that is left until the paper's walk reacts
};

/// A way to move a particle. Where a walk is paused has no effect on its path.
class Walk {
 public:
  virtual ~Walk() = default;

  /// A particle at a random position. In the paper's model, that is uniform in the cytosol.
  [[nodiscard]] virtual Particle start(RandomStream& random) const = 0;

  /// Takes steps until the particle's clock reaches `until`, but no more than `most_steps`.
  virtual void advance(Particle& particle, RandomStream& random, const Tally& tally, double until,
                       int most_steps) const = 0;
};

/// The relaxation time. A lone well-mixed state has nothing to forget, so any time serves for it.
inline double time_to_forget(const Cell& cell) {
  const double time = relaxation_time(cell);
  return time > 0 ? time : 1;
}

/// A radius that is uniform over the area of a ring.
inline double uniform_in_ring(double inner, double outer, RandomStream& random) {
  return std::sqrt(inner * inner + random.uniform() * (outer - inner) * (outer + inner));
}

}  // namespace filapol

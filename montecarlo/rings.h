#pragma once

#include <vector>

#include "model/cell.h"

namespace filapol {

/// The radial lattice of a network's walk. Its nodes run from s = r to R, and each has a ring round
/// it. A walk between the nodes has the steady states of diffusion exactly if the source is even,
/// since those are sums of ln s and s². For any other, it errs by the square of the spacing.
class Rings {
 public:
  /// The spacing is twice `step` times the length on which the densities may vary at that radius.
  Rings(const Cell& cell, double step);

  [[nodiscard]] int count() const { return int(edges_.size()) - 1; }
  [[nodiscard]] const std::vector<double>& edges() const { return edges_; }

  /// The area of a ring, weighted by a zone of the cap.
  [[nodiscard]] double area(int ring, const Zone& zone = {}) const;

  /// The flux from this ring to the next, over D and the difference of their densities.
  [[nodiscard]] double conductance(int ring) const { return conductances_[ring]; }

 private:
  std::vector<double> edges_, conductances_;
};

}  // namespace filapol

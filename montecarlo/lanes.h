#pragma once

#include <algorithm>
#include <vector>

#include "model/kinetics.h"
#include "montecarlo/rings.h"

namespace filapol {

/// Each direction of each reaction is a channel. One more, the last, serves all hops between rings.
inline int channel_of(const Transition& one) { return 2 * one.reaction + int(one.sign < 0); }

/// A way out of a lane.
struct Exit {
  int to{};
  int channel{};
  double rate{};  ///< in 1/s, or at the wall z = 0 in µm/s
  Zone zone;
  double zone_offset{};  ///< its coordinate less z
};

/// One species in one ring of the bulk or the cap, on the filament, or on the side of a rod.
struct Lane {
  enum class Motion { along_z, none, well_mixed };

  int species{};
  Motion motion{};
  double section{};  ///< its size per length in z, or on the cap its area
  std::vector<Exit> exits, wall_exits;
};

/// A cell in which s is discrete and z is not: the method of lines.
class Lanes {
 public:
  Lanes(const Cell& cell, double step);

  /// The lane of a species in a ring. On the membrane of a rod, the side follows the last ring.
  [[nodiscard]] int at(int species, int ring) const {
    return std::min(first_[species] + ring, first_[species + 1] - 1);
  }
  [[nodiscard]] int last_of(int species) const { return first_[species + 1] - 1; }

  Rings rings;
  std::vector<Lane> all;

 private:
  void add_hops(const Cell& cell, int species);
  void add_exits(const Cell& cell, const Transition& transition);
  /// With a rate that is still that of the flux over the density.
  void add_exit(const Cell& cell, int from, Exit exit, bool is_on_cap);

  std::vector<int> first_;
};

}  // namespace filapol

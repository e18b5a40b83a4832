#pragma once

#include <array>
#include <vector>

#include "montecarlo/lanes.h"
#include "montecarlo/walk.h"

namespace filapol {

/// The positions in a walker's row of what the walk of a network adds up. Checkpoints store these
/// rows, so a change here or in the lattice needs a new format version.
struct NetworkTally {
  NetworkTally(const Cell& cell, const Lanes& lanes, int bins_per_lane)
      : species(int(cell.species.size())),
        channels(2 * int(cell.reactions.size()) + 1),
        bins(bins_per_lane),
        size(histogram + bins * int(lanes.all.size())) {}

  int species, channels, bins;
  // For each species, the members of `Totals` integrated over time.
  int amount = 0, near = species, far = 2 * species, travel = 3 * species;
  // For each channel, the integral of its rate, and the number of times that it was taken.
  int expected = 4 * species, events = expected + channels;
  int noise = events + channels;  ///< for each species, its free displacements less their means
  int steps = noise + species;
  int unused = steps + 1;      ///< takes the densities at the ends that no observable reads
  int histogram = unused + 1;  ///< for each lane, the time spent in each bin of z
  int size;
};

/// A walk of any linear network, in continuous time, on its Lanes. See docs/monte-carlo.md.
///
/// A protein stays in a lane for an exponentially distributed time, whose rate covers all exits.
/// Its motion in z over that time is exact, and is drawn as in the fast walk: a fall to the path's
/// minimum, and a rise. The local time at z = 0 decides about the exits there. At the end of the
/// step, each other exit has the chance of its rate at that place (Lewis & Shedler's thinning).
///
/// A particle's `radial` is the number of its lane.
class NetworkWalk final : public Walk {
 public:
  NetworkWalk(const Cell& cell, const Lanes& lanes, const NetworkTally& entries);

  /// A particle in a species that is drawn as if all were well mixed, and evenly within that.
  [[nodiscard]] Particle start(RandomStream& random) const override;

  void advance(Particle& particle, RandomStream& random, const Tally& tally, double until,
               int most_steps) const override;

 private:
  struct Pace : Lane {
    double share{};             ///< of the particles at the start
    double time{};              ///< the mean of a step
    double down{}, up{};        ///< the mean distances that it goes toward z = 0, and away
    double D{}, wall_rate{};    ///< the second is the sum over the wall's exits
    std::array<int, 2> ends{};  ///< the entries for its densities at z = 0 and L
  };

  /// Returns the exit at z = 0 that has cut the step short, if any.
  const Exit* move_along(const Pace& lane, double& z, RandomStream& random,
                         const Tally& tally) const;
  /// Takes an exit if `pick` falls within its rate, and tallies each rate times the `exposure`.
  const Exit* choose(const std::vector<Exit>& exits, double z, double pick, double exposure,
                     const Tally& tally) const;

  double L_;
  NetworkTally entries_;
  std::vector<Pace> lanes_;
};

/// The largest relative bias that has been measured at this step. See docs/monte-carlo.md.
inline double network_walk_bias(const Cell& cell, double step) {
  const bool varies_with_s =
      cell.has(Compartment::membrane) || (cell.has(Compartment::filament) && !is_well_mixed(cell));
  return varies_with_s ? step * step / 3 : 0;
}

}  // namespace filapol

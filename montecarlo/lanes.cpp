#include "montecarlo/lanes.h"

#include <numbers>

namespace filapol {

Lanes::Lanes(const Cell& cell, double step) : rings(cell, step), first_{0} {
  using enum Lane::Motion;
  for (int n = 0; n < std::ssize(cell.species); ++n) {
    const Compartment in = cell.species[n].in;
    if (cell.species[n].is_well_mixed()) {
      all.push_back({n, well_mixed, cross_section(cell)});
    } else if (in == Compartment::filament) {
      all.push_back({n, along_z, 1});
    } else {
      for (int ring = 0; ring < rings.count(); ++ring)
        all.push_back({n, in == Compartment::bulk ? along_z : none, rings.area(ring)});
    }
    if (in == Compartment::membrane && is_rod(cell))
      all.push_back({n, along_z, 2 * std::numbers::pi * cell.R});
    first_.push_back(int(all.size()));
    add_hops(cell, n);
  }
  for (const Transition& transition : transitions_of(cell)) add_exits(cell, transition);
}

void Lanes::add_hops(const Cell& cell, int species) {
  const int hop = 2 * int(cell.reactions.size());
  const int last = rings.count() - 1;
  const bool is_on_cap = cell.species[species].in == Compartment::membrane;
  for (int ring = 0; at(species, ring) < last_of(species); ++ring) {
    double conductance = rings.conductance(std::min(ring, last - 1));
    // The cap's last node moves to the middle of its ring, a quarter of the way in from the side.
    if (is_on_cap && is_rod(cell) && ring >= last - 1) conductance /= ring == last ? 0.25 : 0.75;
    const int inner = at(species, ring);
    add_exit(cell, inner, {inner + 1, hop, cell.species[species].D * conductance}, is_on_cap);
    add_exit(cell, inner + 1, {inner, hop, cell.species[species].D * conductance}, is_on_cap);
  }
}

void Lanes::add_exits(const Cell& cell, const Transition& transition) {
  const Site site = transition.site;
  const Zone& zone = transition.zone;
  const int channel = channel_of(transition);
  const auto add = [&](int ring, double size, bool is_on_cap, double offset = 0) {
    add_exit(cell, at(transition.from, ring),
             {at(transition.to, ring), channel, transition.rate * size, is_on_cap ? Zone{} : zone,
              offset},
             is_on_cap);
  };
  if (site == Site::filament || site == Site::tip) return add(0, 1, site == Site::tip);
  const bool is_on_membrane = site == Site::membrane;
  for (int ring = 0; ring < rings.count(); ++ring)
    add(ring, rings.area(ring, is_on_membrane ? zone : Zone{}), is_on_membrane);
  if (is_on_membrane && is_rod(cell))
    add(rings.count(), 2 * std::numbers::pi * cell.R, false, cell.R);
}

void Lanes::add_exit(const Cell& cell, int from, Exit exit, bool is_on_cap) {
  Lane& lane = all[from];
  exit.rate /= lane.section * (is_on_cap && lane.motion == Lane::Motion::well_mixed ? cell.L : 1);
  const bool is_at_wall = is_on_cap && lane.motion == Lane::Motion::along_z;
  if (exit.rate > 0) (is_at_wall ? lane.wall_exits : lane.exits).push_back(exit);
}

}  // namespace filapol

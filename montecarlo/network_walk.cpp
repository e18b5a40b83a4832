#include "montecarlo/network_walk.h"

#include <algorithm>
#include <cmath>

#include "model/markov_chain.h"
#include "montecarlo/reflection.h"

namespace filapol {
namespace {

/// A step heeds only the nearer end of its lane. It reaches the other with a chance below e⁻⁸.
constexpr double longest_move_over_L = 1.0 / 16;

double sum_of_rates(const std::vector<Exit>& exits) {
  double sum = 0;
  for (const Exit& exit : exits) sum += exit.rate;
  return sum;
}

}  // namespace

NetworkWalk::NetworkWalk(const Cell& cell, const Lanes& lanes, const NetworkTally& entries)
    : L_(cell.L), entries_(entries) {
  const double slowest_rate = 1 / time_to_forget(cell);
  const std::vector<double> amounts = lumped_amounts(cell);
  for (int number = 0; const Lane& lane : lanes.all) {
    const int n = lane.species;
    const auto [in, D, v] = cell.species[n];
    Pace& pace = lanes_.emplace_back(Pace{lane});
    const bool is_on_cap = lane.motion == Lane::Motion::none;
    pace.share = amounts[n] * lane.section * (is_on_cap ? 1 : L_) / size_of(in, cell);
    pace.D = D;
    pace.wall_rate = sum_of_rates(lane.wall_exits);

    double rate = sum_of_rates(lane.exits);
    if (lane.motion == Lane::Motion::along_z) {
      const double longest = longest_move_over_L * L_;
      rate = std::max(rate, (D / longest + std::abs(v)) / longest);
      pace.down = (std::sqrt(v * v + 4 * D * rate) + std::abs(v)) / (2 * rate);
      pace.up = D / (rate * pace.down);
      if (v < 0) std::swap(pace.down, pace.up);
    } else if (!is_on_cap) {
      // Since the clock advances by the mean, only idle steps make the stay here random.
      rate = 4 * std::max(rate, slowest_rate);
    }
    pace.time = 1 / rate;

    pace.ends = {entries.unused, entries.unused};
    if (in != Compartment::bulk && number == lanes.at(n, 0)) pace.ends[0] = entries.near + n;
    if (in != Compartment::bulk && number == lanes.last_of(n))
      pace.ends[is_on_cap ? 0 : 1] = entries.far + n;
    ++number;
  }
}

Particle NetworkWalk::start(RandomStream& random) const {
  std::size_t number = 0;
  double pick = random.uniform();
  for (std::size_t n = 0; n < lanes_.size() && pick >= 0; pick -= lanes_[n++].share) {
    if (lanes_[n].share > 0) number = n;
  }
  return {.z = L_ * random.uniform(), .radial = double(number)};
}

inline const Exit* NetworkWalk::choose(const std::vector<Exit>& exits, double z, double pick,
                                       double exposure, const Tally& tally) const {
  std::size_t passed = 0;
  for (const Exit& exit : exits) {
    const bool has_zone = exit.zone.form != Zone::Form::everywhere;
    const double rate = has_zone ? exit.rate * exit.zone.at(z + exit.zone_offset) : exit.rate;
    tally[entries_.expected + exit.channel] += rate * exposure;
    pick -= rate;
    passed += std::size_t(pick >= 0);
  }
  return passed < exits.size() ? &exits[passed] : nullptr;
}

inline const Exit* NetworkWalk::move_along(const Pace& lane, double& z, RandomStream& random,
                                           const Tally& tally) const {
  const double start = z;
  const double down = lane.down * random.exponential();
  const double up = lane.up * random.exponential();
  const Exit* taken = nullptr;
  z += up - down;
  if (start > L_ / 2 && start + up > L_) {
    tally[lane.ends[1]] += (start + up - L_) / (lane.D * lane.section);
    z = L_ - down;
  } else if (start <= L_ / 2 && down > start) {
    const double contact = (down - start) / lane.D;
    const double chance = -std::expm1(-lane.wall_rate * contact);
    // The mean of the contact that it makes before it leaves.
    const double exposure = lane.wall_rate > 0 ? chance / lane.wall_rate : contact;
    tally[lane.ends[0]] += exposure / lane.section;
    taken = choose(lane.wall_exits, 0, random.uniform() / exposure, exposure, tally);
    z = taken != nullptr ? 0 : up;
  }
  z = reflect_between(z, L_);
  tally[entries_.travel + lane.species] += start - z;
  tally[entries_.noise + lane.species] += (up - lane.up) - (down - lane.down);
  return taken;
}

void NetworkWalk::advance(Particle& particle, RandomStream& random, const Tally& tally,
                          double until, int most_steps) const {
  int number = int(particle.radial);
  double z = particle.z;
  double clock = particle.clock;
  const double bins_per_z = entries_.bins / L_;
  int steps = 0;
  for (; steps < most_steps && clock < until; ++steps) {
    const Pace& lane = lanes_[number];
    const Exit* taken = nullptr;
    if (lane.motion == Lane::Motion::along_z) {
      taken = move_along(lane, z, random, tally);
    } else {
      z = lane.motion == Lane::Motion::none ? 0 : L_ * random.uniform();
      tally[lane.ends[0]] += lane.time / lane.section;
    }
    if (taken == nullptr) {
      const int bin = std::min(int(z * bins_per_z), entries_.bins - 1);
      clock += lane.time;
      tally[entries_.amount + lane.species] += lane.time;
      tally[entries_.histogram + number * entries_.bins + bin] += lane.time;
      taken = choose(lane.exits, z, random.uniform() / lane.time, lane.time, tally);
    }
    if (taken == nullptr) continue;
    tally[entries_.events + taken->channel] += 1;
    number = taken->to;
  }
  tally[entries_.steps] += steps;
  particle = {.z = z, .radial = double(number), .clock = clock};
}

}  // namespace filapol

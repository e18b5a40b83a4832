#include "montecarlo/fast_walk.h"

#include <cmath>

#include "model/groups.h"
#include "montecarlo/importance.h"
#include "montecarlo/reflection.h"

namespace filapol {
namespace {

/// A step is exact unless it reaches both walls. It stays this many mean lengths short of that.
constexpr double safe_lengths = 12;

struct Excursion {
  double end;
  double contact;           ///< the local time at the wall x = 0: how far that had to push
  double noise;             ///< the free displacement less its mean
  double floor{}, climb{};  ///< the lowest point, and the rise from there
};

/// From x within [0, width], with the given mean fall and mean rise.
[[gnu::always_inline]] inline Excursion take_step(double x, double fall, double rise, double width,
                                                  RandomStream& random) {
  const double lowest = x - fall * random.exponential();
  const double climb = rise * random.exponential();
  const double floor = std::max(lowest, 0.0);
  return {reflect_between(floor + climb, width), floor - lowest, lowest + climb - x - (rise - fall),
          floor, climb};
}

/// A step without drift that may cross the interval many times. Its chance to miss the wall is the
/// ratio of the Green's functions with an absorbing and a reflecting wall.
Excursion take_long_step(double x, double length, double width, RandomStream& random) {
  const double fall = random.exponential();
  const double noise = length * (random.exponential() - fall);
  const double end = reflect_between(x + noise, width);
  const double shallowness = std::tanh(width / length);
  const bool misses = random.uniform() < shallowness * std::tanh(std::min(x, end) / length);
  return {end, misses ? 0 : random.exponential() * length / shallowness, noise};
}

class FastWalk final : public Walk {
 public:
  FastWalk(const Parameters& p, double step)
      : p_(p),
        width_(std::log(p.R / p.r)),
        membrane_width_(width_ + side_length(p) / p.R),
        importance_(p),
        spot_(length_scales(p).spot),
        // A sticky membrane must not catch much of the cytosol within one radial step.
        bulk_step_(std::min(
            {step, width_ / safe_lengths, 2 * step * std::sqrt(p.D_B * p.L / p.u_BM) / p.R})),
        membrane_step_(std::min(0.2, membrane_width_ / safe_lengths)) {
    // A step from the middle must reach neither end, and its chance to unbind must not exceed 1.
    const double longest = p.L / (2 * safe_lengths);
    filament_time_ = std::min(1 / p.k_FB, longest * longest / (p.D_F + std::abs(p.v_F) * longest));
    const double drift = std::abs(p.v_F) * filament_time_;
    const double downstream = (drift + std::sqrt(drift * drift + 4 * p.D_F * filament_time_)) / 2;
    const double upstream = p.D_F * filament_time_ / downstream;
    toward_tip_ = p.v_F >= 0 ? downstream : upstream;
    from_tip_ = p.v_F >= 0 ? upstream : downstream;
  }

  [[nodiscard]] Particle start(RandomStream& random) const override {
    return {.z = p_.L * random.uniform(),
            .radial = std::log(uniform_in_ring(p_.r, p_.R, random) / p_.r)};
  }

  void advance(Particle& particle, RandomStream& random, const Tally& tally, double until,
               int most_steps) const override {
    Trip trip{particle, random, tally};
    int steps = 0;
    for (; steps < most_steps && trip.particle.clock < until; ++steps) {
      switch (trip.particle.where) {
        case Compartment::bulk: step_in_bulk(trip); break;
        case Compartment::filament: step_on_filament(trip); break;
        case Compartment::membrane: step_on_membrane(trip); break;
      }
    }
    tally[sum::steps] += steps;
    particle = trip.particle;
  }

 private:
  /// What a step works on. The particle and the tally are copies, which can stay in registers.
  struct Trip {
    Particle particle;
    RandomStream& random;
    Tally tally;
  };

  struct Encounter {
    bool reacted;
    double exposure;  ///< the density at the wall, integrated over time up to the reaction
    double control;   ///< a control variate: whether it reacted, less the expectation of that
  };

  /// Decides whether a step that gathered `exposure` at a wall of reactivity `rate` reacts there.
  static Encounter meet_wall(Trip& trip, PaperReaction reaction, double rate, double exposure) {
    const double threshold = trip.random.exponential();
    const bool reacted = threshold < rate * exposure;
    if (reacted) exposure = threshold / rate;
    return {reacted, exposure, record(trip, reaction, reacted, rate * exposure)};
  }

  static double record(const Trip& trip, PaperReaction reaction, bool happened, double expected) {
    trip.tally[sum::events + reaction] += double(happened);
    trip.tally[sum::reaction_control + reaction] += double(happened) - expected;
    return double(happened) - expected;
  }

  /// Adds the noise of an outward step in ln s to the control variates.
  void record_radial_noise(const Trip& trip, double noise) const {
    const auto& gradients = importance_.in_bulk(trip.particle.z, trip.particle.radial);
    trip.tally[sum::bulk_noise] += noise * gradients.radial;
    trip.tally[sum::even_bulk_noise] += noise * gradients.even;
  }

  /// Adds the control variates of a step on the tip's half of the filament. Such a step is as long
  /// as the antenna, so the importance cannot be taken as linear.
  void record_noise_near_tip(const Trip& trip, double start, const Excursion& step) const {
    const double rise_factor =
        importance_.on_filament(step.climb) / importance_.after_rise(from_tip_);
    trip.tally[sum::filament_noise] += importance_.on_filament(step.floor) * rise_factor -
                                       importance_.after_fall(start, toward_tip_);
    trip.tally[sum::reached_tip] += double(step.contact > 0) - std::exp(-start / toward_tip_);
  }

  [[gnu::always_inline]] void step_in_bulk(Trip& trip) const {
    Particle& particle = trip.particle;
    if (is_rod(p_) && particle.radial > width_ / 2) return step_near_side(trip);
    const Excursion step = take_step(particle.radial, bulk_step_, bulk_step_, width_, trip.random);
    record_radial_noise(trip, step.noise);
    if (step.contact > 0) {
      const Encounter wall = meet_wall(trip, BF, p_.u_BF, step.contact * p_.r / p_.D_B);
      trip.tally[sum::bound_near_tip] += wall.control * importance_.on_filament(particle.z);
      if (wall.reacted) {
        particle.where = Compartment::filament;
        particle.radial = 0;
        return;
      }
    }
    particle.radial = step.end;
    step_along_bulk(trip);
  }

  /// A step in the bulk in the outer half of a rod, where it may reach the side wall.
  void step_near_side(Trip& trip) const {
    Particle& particle = trip.particle;
    const Excursion step =
        take_step(width_ - particle.radial, bulk_step_, bulk_step_, width_, trip.random);
    record_radial_noise(trip, -step.noise);
    if (step.contact > 0 && meet_wall(trip, BM, p_.u_BM, step.contact * p_.R / p_.D_B).reacted) {
      particle.where = Compartment::membrane;
      particle.radial = width_ + particle.z / p_.R;
      return;
    }
    particle.radial = width_ - step.end;
    step_along_bulk(trip);
  }

  /// Diffuses along z for as long as a radial step takes at this radius.
  [[gnu::always_inline]] void step_along_bulk(Trip& trip) const {
    Particle& particle = trip.particle;
    const double s = p_.r * std::exp(particle.radial);
    const double length = bulk_step_ * s;
    const Excursion step = length * safe_lengths < p_.L
                               ? take_step(particle.z, length, length, p_.L, trip.random)
                               : take_long_step(particle.z, length, p_.L, trip.random);
    trip.tally[sum::bulk_noise] +=
        step.noise * importance_.in_bulk(particle.z, particle.radial).axial;
    if (step.contact > 0 && meet_wall(trip, BM, p_.u_BM, step.contact / p_.D_B).reacted) {
      particle.where = Compartment::membrane;
      particle.z = 0;
      return;
    }
    const double time = length * length * per_diffusion_;
    particle.z = step.end;
    particle.clock += time;
    trip.tally.in_bulk(particle.z, s, time);
  }

  void step_on_filament(Trip& trip) const {
    Particle& particle = trip.particle;
    const double start = particle.z;
    const bool near_tip = start < p_.L / 2;
    const Excursion step = near_tip
                               ? take_step(start, toward_tip_, from_tip_, p_.L, trip.random)
                               : take_step(p_.L - start, from_tip_, toward_tip_, p_.L, trip.random);
    if (near_tip)
      record_noise_near_tip(trip, start, step);
    else
      trip.tally[sum::filament_noise] +=
          step.noise * importance_.on_filament(start) / importance_.antenna();
    trip.tally[sum::even_filament_noise] += near_tip ? step.noise : -step.noise;
    particle.z = near_tip ? step.end : p_.L - step.end;
    if (near_tip && step.contact > 0) {
      const Encounter tip = meet_wall(trip, FM, p_.u_FM, step.contact / p_.D_F);
      const double odds = p_.u_FM * toward_tip_ / p_.D_F;  // the contact is exponential too
      trip.tally[sum::taken_at_tip] += double(tip.reacted) - odds / (1 + odds);
      trip.tally[sum::tip] += tip.exposure;
      trip.tally[sum::hand_over] += p_.u_FM * tip.exposure;
      if (tip.reacted) {
        trip.tally[sum::travel] += start;
        particle.where = Compartment::membrane;
        particle.z = 0;
        return;
      }
    }
    trip.tally[sum::travel] += start - particle.z;
    trip.tally.on_filament(particle.z, filament_time_);
    particle.clock += filament_time_;

    const double chance = p_.k_FB * filament_time_;
    const bool falls = trip.random.uniform() < chance;
    trip.tally[sum::fell_near_tip] +=
        record(trip, FB, falls, chance) * importance_.on_filament(particle.z);
    if (falls) particle.where = Compartment::bulk;
  }

  /// In ln(s/r) + z/R, cap and side are one line, on which only the pace of diffusion varies.
  void step_on_membrane(Trip& trip) const {
    Particle& particle = trip.particle;
    // Short against the spot, so that the chance to unbind stays below 1.
    const double spots_out = p_.r * std::exp(std::min(particle.radial, width_)) / spot_;
    const double length = membrane_step_ * std::min(1.0, 0.5 / spots_out);
    const Excursion step = take_step(particle.radial, length, length, membrane_width_, trip.random);
    trip.tally[sum::membrane_noise] += step.noise * std::exp(-spots_out - particle.z / spot_);
    if (particle.radial < width_)
      trip.tally[sum::even_membrane_noise] +=
          step.noise * importance_.in_bulk(0, particle.radial).even;
    if (step.contact > 0) {
      const Encounter edge = meet_wall(trip, MF, p_.u_MF, step.contact * p_.r / p_.D_M);
      trip.tally[sum::center] += edge.exposure / filament_circumference(p_);
      trip.tally[sum::hand_over] -= p_.u_MF * edge.exposure;
      if (edge.reacted) {
        particle.where = Compartment::filament;
        particle.radial = particle.z = 0;
        return;
      }
    }
    particle.radial = step.end;
    const bool on_side = step.end > width_;
    particle.z = on_side ? std::min(p_.L, p_.R * (step.end - width_)) : 0;
    const double s = on_side ? p_.R : p_.r * std::exp(step.end);
    const double time = length * s * length * s / p_.D_M;
    on_side ? trip.tally.on_side(particle.z, time) : trip.tally.on_membrane(s, time);
    particle.clock += time;

    const double chance = std::min(1.0, p_.k_MB * time);
    const bool falls = trip.random.uniform() < chance;
    trip.tally[sum::fell_near_center] +=
        record(trip, MB, falls, chance) * std::log1p(spot_ / (s + particle.z));
    if (!falls) return;
    particle.where = Compartment::bulk;
    particle.radial = std::min(step.end, width_);
    if (!on_side) step_along_bulk(trip);  // the reverse of how it came, as detailed balance needs
  }

  Parameters p_;
  double width_;  ///< of the cell, in ln s
  double membrane_width_;
  Importance importance_;
  double spot_;
  double bulk_step_, membrane_step_;  ///< mean fall and rise in ln s
  double per_diffusion_ = 1 / p_.D_B;
  double filament_time_, toward_tip_, from_tip_;
};

}  // namespace

std::unique_ptr<Walk> make_fast_walk(const Parameters& p, double step) {
  return std::make_unique<FastWalk>(p, step);
}

}  // namespace filapol

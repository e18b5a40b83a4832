#include "montecarlo/paper_walk.h"

#include <cmath>

#include <fmt/format.h>

#include "model/groups.h"
#include "montecarlo/reflection.h"

namespace filapol {
namespace {

/// The volume of the layer round the filament, per area of the filament.
double radial_depth(const Parameters& p, double layer) { return layer + layer * layer / (2 * p.r); }

/// The rate of each PaperReaction, for a particle that is within its layer.
std::array<double, 6> layer_rates(const Parameters& p, double layer) {
  return {p.u_BF / radial_depth(p, layer), p.k_FB, p.u_BM / layer, p.k_MB, p.u_FM / layer,
          p.u_MF / radial_depth(p, layer)};
}

class PaperWalk final : public Walk {
 public:
  PaperWalk(const Parameters& p, double time_step, double layer)
      : p_(p), dt_(time_step), layer_(layer), rates_(layer_rates(p, layer)) {}

  [[nodiscard]] Particle start(RandomStream& random) const override {
    return {.z = p_.L * random.uniform(),
            .radial = uniform_in_ring(p_.r, p_.R, random),
            .hazard_left = random.exponential()};
  }

  void advance(Particle& stored, RandomStream& random, const Tally& tally, double until,
               int most_steps) const override {
    Particle particle = stored;  // a copy, which the compiler can keep in registers
    int steps = 0;
    for (; steps < most_steps && particle.clock < until; ++steps) {
      const auto [first, second] = move(particle, random, tally);
      particle.clock += dt_;
      particle.hazard_left -= (first.rate + second.rate) * dt_;
      if (particle.hazard_left >= 0) continue;
      const bool is_first = random.uniform() * (first.rate + second.rate) < first.rate;
      react(particle, is_first ? first.reaction : second.reaction, random, tally);
      particle.hazard_left = random.exponential();
    }
    tally[sum::steps] += steps;
    stored = particle;
  }

 private:
  struct Channel {
    PaperReaction reaction;
    double rate;
  };

  [[nodiscard]] Channel channel(PaperReaction reaction, bool in_reach = true) const {
    return {reaction, in_reach ? rates_[reaction] : 0};
  }

  /// Takes one step, and returns the two reactions that are open where it ends.
  std::array<Channel, 2> move(Particle& particle, RandomStream& random, const Tally& tally) const {
    double& z = particle.z;
    double& s = particle.radial;
    if (particle.where == Compartment::bulk) {
      z = reflect_between(z + bulk_spread_ * random.normal(), p_.L);
      s = move_radially(s, bulk_spread_, random);
      tally.in_bulk(z, s, dt_);
      return {channel(BF, s < p_.r + layer_), channel(BM, z < layer_)};
    }
    if (particle.where == Compartment::membrane) {
      s = move_radially(s, membrane_spread_, random);
      tally.on_membrane(s, dt_);
      const bool in_layer = s < p_.r + layer_;
      if (in_layer)
        tally[sum::center] += dt_ * flat_wall_weight(s - p_.r) / (2 * std::numbers::pi * s);
      return {channel(MB), channel(MF, in_layer)};
    }
    const double start = z;
    z = reflect_between(z - p_.v_F * dt_ + filament_spread_ * random.normal(), p_.L);
    tally[sum::travel] += start - z;
    tally.on_filament(z, dt_);
    if (z < layer_) tally[sum::tip] += dt_ * sloped_wall_weight(z);
    return {channel(FB), channel(FM, z < layer_)};
  }

  // The mean over a layer is not the density at its wall. These weights extrapolate to the wall:
  // the first a parabola, since m has no slope there, and the second a line.
  [[nodiscard]] double flat_wall_weight(double distance) const {
    return (9 - 15 * distance * distance / (layer_ * layer_)) / (4 * layer_);
  }
  [[nodiscard]] double sloped_wall_weight(double distance) const {
    return (4 - 6 * distance / layer_) / layer_;
  }

  /// By symmetry, the particle may be taken to start on the x axis.
  double move_radially(double s, double spread, RandomStream& random) const {
    const Vector2 step{spread * random.normal(), spread * random.normal()};
    Vector2 end{s + step.x, step.y};
    const double clearance = std::min(s - p_.r, p_.R - s);
    if (step.x * step.x + step.y * step.y >= clearance * clearance) {
      end = fly_in_ring({{s, 0}, step}, p_.r, p_.R).position;
    }
    return std::clamp(std::sqrt(end.x * end.x + end.y * end.y), p_.r, p_.R);  // against rounding
  }

  /// A particle that gains a coordinate lands anywhere in the layer from which it could return.
  void react(Particle& particle, PaperReaction reaction, RandomStream& random,
             const Tally& tally) const {
    using enum Compartment;
    constexpr std::array destination{filament, bulk, membrane, bulk, membrane, filament};
    particle.where = destination.at(reaction);
    if (reaction == FB || reaction == FM) {
      particle.radial = uniform_in_ring(p_.r, p_.r + layer_, random);
    }
    if (reaction == MB || reaction == MF) particle.z = layer_ * random.uniform();
    tally[sum::events + reaction] += 1;
    tally[sum::hand_over] += double(reaction == FM) - double(reaction == MF);
  }

  Parameters p_;
  double dt_;
  double layer_;
  std::array<double, 6> rates_;
  double bulk_spread_ = std::sqrt(2 * p_.D_B * dt_);
  double membrane_spread_ = std::sqrt(2 * p_.D_M * dt_);
  double filament_spread_ = std::sqrt(2 * p_.D_F * dt_);
};

}  // namespace

std::unique_ptr<Walk> make_paper_walk(const Parameters& p, double time_step, double layer) {
  return std::make_unique<PaperWalk>(p, time_step, layer);
}

double largest_chance_per_step(const Parameters& p, double time_step, double layer) {
  return std::ranges::max(layer_rates(p, layer)) * time_step;
}

Warnings paper_walk_warnings(const Parameters& p, double time_step, double layer) {
  constexpr double small = 0.01;
  Warnings warnings;
  const LengthScales scales = length_scales(p);
  const double shortest = std::min({scales.crowding, scales.spot, p.D_F / p.u_FM, p.D_B / p.u_BF,
                                    p.D_B / p.u_BM, p.D_M / p.u_MF});
  if (layer > 10 * small * shortest) {
    warnings.push_back(
        {"layer_too_wide",
         fmt::format("the layer of {:.3g} µm is not thin against this case's shortest "
                     "length, {:.3g} µm, and will bias the result. Try --layer {:.1g}.",
                     layer, shortest, 5 * small * shortest)});
  }
  if (const double chance = largest_chance_per_step(p, time_step, layer); chance > small) {
    warnings.push_back(
        {"reaction_too_likely",
         fmt::format("a reaction has a chance of {:.2g}% per step, which is not small. "
                     "Try --time-step {:.1g}.",
                     -100 * std::expm1(-chance), small / 2 * time_step / chance)});
  }
  // Reflection ignores the drift, so the pile-up must take many steps to cross.
  const double crossing = p.D_F / (p.v_F * p.v_F);
  if (time_step > small * crossing) {
    warnings.push_back(
        {"pile_up_unresolved",
         fmt::format("the time step does not resolve the pile-up on the filament. Try "
                     "--time-step {:.1g}.",
                     small / 2 * crossing)});
  }
  return warnings;
}

}  // namespace filapol

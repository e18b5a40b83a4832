#include "solver/transient/track.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <boost/math/tools/toms748_solve.hpp>

#include "model/errors.h"
#include "model/groups.h"
#include "solver/scheme/measure.h"
#include "solver/steady/balance.h"

namespace filapol {
namespace {

/// ∫ j dz from the nodes alone. The start need not be near the filament's local solution.
double travel_of_profile(const Discretisation& scheme, const State& x) {
  const Layout& layout = scheme.layout();
  const double rise =
      x.values[layout.filament(layout.axial_nodes() - 1)] - x.values[layout.filament(0)];
  double moving = 0;
  for (int i = 0; i < layout.axial_nodes(); ++i)
    moving += scheme.mesh().z.sizes[i] * x.values[layout.filament(i)] * (1 - scheme.occupancy(i));
  return scheme.scales().filament *
         (scheme.parameters().D_F * rise + scheme.parameters().v_F * moving);
}

}  // namespace

Track::Track(const Parameters& p, const Start& start, const MeshFamily& family, MeshSize size,
             double tolerance, double first_time, const Profiles& steady)
    : dynamics_(p, family.mesh(size)),
      stepper_(dynamics_, tolerance),
      tolerance_(tolerance),
      steady_(steady_state_of(dynamics_.scheme(), steady)),
      now_{unbleached_state(start, family, dynamics_.scheme(), steady_), 0,
           std::min(1e-6 * first_time, exchange_time(p))} {
  if (start.bleach && !dynamics_.scheme().is_linear()) {  // bleached proteins still take up room
    dynamics_.trace_through(steady_);
    now_.x = steady_ = find_balance(dynamics_.scheme(), Communicator::self()).state;
  }
  normalise(steady_);
  normalise(now_.x);
  if (start.bleach) bleach(*start.bleach);
  first_signal_ = start.bleach ? 0 : signal(now_.x);
  last_signal_ = signal(steady_);
}

double Track::normalise(State& x) const {
  const double amount = dot(x.values, dynamics_.weights());
  for (const Index i : x.values.indices()) x.values[i] /= amount;
  return amount;
}

void Track::bleach(double radius) {
  const Axis& s = dynamics_.scheme().mesh().membrane();
  disc_ = areas_within(s, radius);
  const double before = in_disc(now_.x);
  for (int j = 0; j <= s.intervals(); ++j)
    now_.x.values[Layout::membrane(j)] *= 1 - disc_[j] / s.sizes[j];
  full_disc_ = before / normalise(now_.x);
  if (!std::isnormal(full_disc_)) {
    throw InputError(
        "this bleach hits no protein, or all of it. Choose another radius, or another start.");
  }
}

double Track::in_disc(const State& x) const {
  return std::transform_reduce(disc_.begin(), disc_.end(), x.values.data(), 0.0);
}

double Track::signal(const State& x) const {
  if (!disc_.empty()) return in_disc(x) / full_disc_;
  const Totals totals = measure_totals(dynamics_.scheme(), x, Communicator::self());
  return primary_observables(dynamics_.scheme().parameters(), totals).at(Observable::polarization);
}

double Track::swing() const {
  return (last_signal_ - first_signal_) / std::max(last_signal_, first_signal_);
}

void Track::step(double until) {
  // Steps grow without bound once nothing changes, until rounding makes their matrix singular.
  const bool awaits_half_time = std::isnan(half_time_) && std::abs(swing()) > tolerance_;
  if (now_.time > 0 && !awaits_half_time && stepper_.cannot_tell_apart(now_.x, steady_)) {
    now_ = {steady_, until, now_.step};
    return;
  }
  if (!std::isnan(half_time_) || !std::isfinite(swing())) return stepper_.step(now_, until);
  const Trajectory before = now_;
  stepper_.step(now_, until);
  const auto past_half = [&](const State& x) {
    return (signal(x) - first_signal_) / (last_signal_ - first_signal_) - 0.5;
  };
  if (!(past_half(now_.x) >= 0)) return;
  half_time_ = before.time;
  if (!(past_half(before.x) < 0)) return;

  const auto past_half_at = [&](double time) {
    Trajectory again = before;
    while (again.time < time) stepper_.step(again, time);
    return past_half(again.x);
  };
  boost::uintmax_t iterations = 20;
  const auto [early, late] = boost::math::tools::toms748_solve(
      past_half_at, before.time, now_.time, past_half(before.x), past_half(now_.x),
      [&](double a, double b) { return b - a < 0.01 * tolerance_ * b; }, iterations);
  half_time_ = (early + late) / 2;
}

double Track::misplaced() const {
  double sum = 0;
  for (const Index i : now_.x.values.indices())
    sum += dynamics_.weights()[i] * std::abs(now_.x.values[i] - steady_.values[i]);
  return sum / 2;
}

double Track::distance_from_steady() const {
  double sum = 0;
  for (const Index i : now_.x.values.indices()) {
    const double x = std::max(now_.x.values[i], 0.0);
    const double steady = std::max(steady_.values[i], 0.0);
    sum += dynamics_.weights()[i] * ((x > 0 ? x * std::log(x / steady) : 0) - (x - steady));
  }
  return sum;
}

Level Track::level() {
  using enum Observable;
  const Discretisation& scheme = dynamics_.scheme();
  Totals totals = dynamics_.totals(now_.x);
  if (now_.time == 0) totals.travel = travel_of_profile(scheme, now_.x);
  Values observables = primary_observables(scheme.parameters(), totals);
  if (std::isnan(delta(scheme.parameters()))) {  // a blocked cycle still fills and drains
    observables[flux] = totals.hand_over / protein(totals);
  }
  observables[total] = protein(totals);
  if (has_exclusion(scheme.parameters())) observables[tip_occupancy] = scheme.occupancy(0);
  if (const double entropy = dynamics_.scheme().is_linear() ? distance_from_steady() : NAN;
      std::isfinite(entropy))
    observables[relative_entropy] = entropy;
  // The edge's own volume lies half outside, which shows only at the very start.
  if (!disc_.empty()) observables[recovery] = now_.time > 0 ? signal(now_.x) : 0;
  return {scheme.mesh().size(), observables,
          measure_profiles(scheme, now_.x, 1, Communicator::self()), tolerance_};
}

std::vector<double> Track::save() const {
  std::vector saved{now_.time, now_.step, half_time_};
  saved.insert(saved.end(), now_.x.values.data(),
               now_.x.values.data() + now_.x.values.range().size());
  return saved;
}

std::span<const double> Track::restore(std::span<const double> saved) {
  const std::size_t size = now_.x.values.range().size();
  if (saved.size() < 3 + size)
    throw InputError("the checkpoint does not fit this run. Start again with --force.");
  now_.time = saved[0];
  now_.step = saved[1];
  half_time_ = saved[2];
  std::ranges::copy(saved.subspan(3, size), now_.x.values.data());
  return saved.subspan(3 + size);
}

}  // namespace filapol

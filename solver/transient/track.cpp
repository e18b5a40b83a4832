#include "solver/transient/track.h"

#include <algorithm>
#include <cmath>

#include <boost/math/tools/toms748_solve.hpp>

#include "model/errors.h"
#include "model/readout.h"
#include "solver/scheme/measure.h"
#include "solver/steady/balance.h"

namespace filapol {
namespace {

/// ∫ j dz from the nodes alone. The start need not be near the filament's local solution.
double travel_of_profile(const Discretisation& scheme, const State& x, int species) {
  const int last = scheme.mesh().z.intervals();
  const auto at = [&](int i) { return x.values[scheme.layout().at(species, i, 0)]; };
  double moving = 0;
  for (int i = 0; i <= last; ++i)
    moving += scheme.mesh().z.sizes[i] * at(i) * (1 - scheme.occupancy(i));
  const auto& [in, D, v] = scheme.cell().species[species];
  return scheme.scale(species) * (D * (at(last) - at(0)) + v * moving);
}

}  // namespace

Track::Track(const Cell& cell, const Start& start, const MeshFamily& family, MeshSize size,
             double tolerance, double first_time, const Profiles& steady)
    : dynamics_(cell, family.mesh(size)),
      tolerance_(tolerance),
      first_step_(first_step(cell, first_time)),
      first_stop_(first_time / 4),  // the half time often comes a little before the first frame
      is_half_bleach_(start.half),
      steady_(steady_state_of(dynamics_.scheme(), steady)),
      now_{{unbleached_state(start, family, dynamics_.scheme(), steady_), 0, 0}} {
  std::optional<State> crowd;
  if (start.bleach && !dynamics_.scheme().is_linear()) {  // bleached proteins still take up room
    dynamics_.trace_through(crowd.emplace(steady_));
    now_.x = steady_ = find_balance(dynamics_.scheme(), Communicator::self()).state;
  }
  normalise(steady_);
  normalise(now_.x);
  if (start.bleach) {
    bleach_.emplace(dynamics_, start,
                    Bleach::Setup{now_.x, steady_, crowd, tolerance, first_stop_});
    advance(now_, 0);
  } else {
    if (dynamics_.scheme().is_linear())
      departure_.emplace(dynamics_,
                         departure_from(steady_, now_.x, dynamics_, tolerance, first_stop_));
    else
      take_steps();
    stepper_.emplace(dynamics_, tolerance);
    first_signal_ = signal(now_);
  }
  last_signal_ = signal({{steady_, INFINITY}});
}

void Track::normalise(State& x) const {
  const double amount = dot(x.values, dynamics_.weights());
  for (const Index i : x.values.indices()) x.values[i] /= amount;
}

// A matrix exponential could go to any time at once. It stops on the way to bracket the half time,
// and where it is slow, so that the run can be interrupted.
void Track::advance(Moment& moment, double until) {
  const auto next_stop = [&](double growth) {
    return std::min(until, std::max(first_stop_, growth * moment.time));
  };
  const bool awaits_half_time = std::isnan(half_time_);
  if (bleach_) {
    if (takes_steps()) bleach_->take_steps();
    const double time = takes_steps() ? next_stop(1.5) : awaits_half_time ? next_stop(4) : until;
    auto [near, far, unevenness] = bleach_->at(time);
    if (bleach_->takes_steps()) take_steps();
    moment = {{std::move(near), time, moment.step}, std::move(far), unevenness};
    return;
  }
  if (moment.step > 0) return stepper_->step(moment, until);
  // The polarization may overshoot and return, so its stops are closer.
  const double time = awaits_half_time ? next_stop(1.5) : until;
  if (const std::optional<Eigen::VectorXd> departure = departure_->at(time)) {
    moment = {{as_state(as_vector(steady_.values) + *departure), time, 0}};
  } else {
    take_steps();
    moment.step = first_step_;
  }
}

double Track::signal(const Moment& moment) const {
  // The edge's own volume lies half outside, which shows only at the very start.
  if (bleach_) return moment.time > 0 ? bleach_->recovery(moment.x, moment.unevenness) : 0;
  const Totals totals = measure_totals(dynamics_.scheme(), moment.x, Communicator::self());
  return signal_of(dynamics_.scheme().cell(), totals);
}

double Track::recovery_at(double time) {
  const Visible visible = bleach_.value().at(time);
  return bleach_->recovery(visible.near, visible.unevenness);
}

double Track::swing() const {
  return (last_signal_ - first_signal_) / std::max(last_signal_, first_signal_);
}

void Track::step(double until) {
  // Steps grow without bound once nothing changes, until rounding makes their matrix singular.
  const bool awaits_half_time = std::isnan(half_time_) && std::abs(swing()) > tolerance_;
  if (goes_step_by_step() && now_.time > 0 && !awaits_half_time &&
      stepper_->cannot_tell_apart(now_.x, steady_)) {
    now_ = {{steady_, until, now_.step}};
    return;
  }
  if (!std::isnan(half_time_) || !std::isfinite(swing())) return advance(now_, until);
  const Moment before = now_;
  advance(now_, until);
  locate_half_time(before);
}

void Track::locate_half_time(const Moment& before) {
  const auto past_half = [&](const Moment& moment) {
    return (signal(moment) - first_signal_) / (last_signal_ - first_signal_) - 0.5;
  };
  if (!(past_half(now_) >= 0)) return;
  if (!(past_half(before) < 0)) {
    half_time_ = before.time;
    return;
  }

  const auto past_half_at = [&](double time) {
    Moment again = before;
    while (again.time < time) advance(again, time);
    return past_half(again);
  };
  std::pair from{before.time, past_half(before)};
  std::pair to{now_.time, past_half(now_)};
  // A first leap may have passed it by many decades.
  while (from.first == 0 && !goes_step_by_step() && to.first > 1e-100) {
    const std::pair earlier{to.first / 4, past_half_at(to.first / 4)};
    (earlier.second >= 0 ? to : from) = earlier;
  }
  boost::uintmax_t iterations = 100;
  const auto [early, late] = boost::math::tools::toms748_solve(
      past_half_at, from.first, to.first, from.second, to.second,
      [&](double a, double b) { return b - a < 0.01 * tolerance_ * b; }, iterations);
  half_time_ = (early + late) / 2;
}

double Track::misplaced() const {
  double sum = 0;
  for (const Index i : now_.x.values.indices())
    sum += dynamics_.weights()[i] * std::abs(now_.x.values[i] - steady_.values[i]);
  return sum / 2;
}

double Track::distance_from_steady(const State& x) const {
  double sum = 0;
  for (const Index i : x.values.indices()) {
    const double now = std::max(x.values[i], 0.0);
    const double steady = std::max(steady_.values[i], 0.0);
    const double excess = now - steady;
    const double logarithm =
        now > steady / 2 ? std::log1p(excess / steady) : std::log(now / steady);
    sum += dynamics_.weights()[i] * ((now > 0 ? now * logarithm : 0) - excess);
  }
  return sum;
}

Level Track::level() {
  using enum Observable;
  const Discretisation& scheme = dynamics_.scheme();
  // The start may have empty species, whose reactions dissipate without bound.
  Totals totals = dynamics_.totals(now_.x, !scheme.cell().paper && now_.time > 0 && !bleach_);
  for (const int n : scheme.layout().on_filament()) {
    if (now_.time == 0) totals.species[n].travel = travel_of_profile(scheme, now_.x, n);
  }
  Values observables = observe(scheme.cell(), totals, Regime::transient);
  observables[total] = totals.protein();
  if (has_exclusion(scheme.cell())) observables[tip_occupancy] = scheme.occupancy(0);
  if (scheme.is_linear()) {
    double entropy = distance_from_steady(now_.x);
    if (now_.far) entropy = (entropy + distance_from_steady(*now_.far)) / 2;
    if (std::isfinite(entropy)) observables[relative_entropy] = entropy;
  }
  if (bleach_) observables[recovery] = signal(now_);
  Profiles profiles = measure_profiles(scheme, now_.x, 1, Communicator::self());

  if (bleach_ && now_.time == 0)
    profiles = measure_profiles(scheme, bleach_->before(), 1, Communicator::self());
  return {.size = scheme.mesh().size(),
          .observables = observables,
          .profiles = std::move(profiles),
          .noise = tolerance_,
          .totals = totals.per_protein()};
}

std::vector<double> Track::save() const {
  std::vector saved{now_.time, now_.step, half_time_};
  const auto append = [&](const State& x) {
    saved.insert(saved.end(), x.values.data(), x.values.data() + x.values.range().size());
  };
  append(now_.x);
  if (now_.far) append(*now_.far);
  if (is_half_bleach_) saved.push_back(now_.unevenness);
  return saved;
}

std::span<const double> Track::restore(std::span<const double> saved) {
  const auto take = [&](double* values, std::size_t count) {
    if (saved.size() < count)
      throw InputError("the checkpoint does not fit this run. Start again with --force.");
    std::ranges::copy(saved.first(count), values);
    saved = saved.subspan(count);
  };
  for (double* value : {&now_.time, &now_.step, &half_time_}) take(value, 1);
  take(now_.x.values.data(), now_.x.values.range().size());
  if (now_.far) take(now_.far->values.data(), now_.x.values.range().size());
  if (is_half_bleach_) take(&now_.unevenness, 1);
  return saved;
}

}  // namespace filapol

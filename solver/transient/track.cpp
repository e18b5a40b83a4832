#include "solver/transient/track.h"

#include <algorithm>
#include <cmath>

#include <boost/math/tools/toms748_solve.hpp>

#include "model/errors.h"
#include "model/readout.h"
#include "solver/scheme/measure.h"
#include "solver/scheme/states.h"

namespace filapol {
namespace {

/// ∫ j dz from the nodes alone. The start need not be near the filament's local solution.
double travel_of_profile(const Discretisation& scheme, const State& x, int species) {
  const int last = scheme.mesh().z.intervals();
  const auto& [in, D, v] = scheme.cell().species[species];
  double sum = 0;
  for (const int pole : scheme.layout().pole_rows()) {
    const auto at = [&](int i) { return x.values[scheme.layout().at(species, pole + i, 0)]; };
    double moving = 0;
    for (int i = 0; i <= last; ++i)
      moving += scheme.mesh().z.sizes[i] * at(i) *
                (1 - (species == scheme.cell().crowded ? scheme.occupancy(x, pole + i) : 0));
    sum += D * (at(last) - at(0)) + v * moving;
  }
  return scheme.scale(species) * sum / halves(scheme.cell());
}

std::optional<LabelledCell> labels_for(const Cell& cell, const Start& start,
                                       const MeshFamily& family, MeshSize size,
                                       const Settling& forecast) {
  if (!start.bleach || (is_linear(cell) && !cell.counts_molecules)) return std::nullopt;
  return LabelledCell({cell, family.mesh(size)}, forecast.steady);
}

/// The amount of all proteins, over what it should be.
double share_of_protein(const Cell& cell, const Totals& totals) {
  double sum = 0;
  for (const Protein& protein : cell.proteins) {
    for (std::size_t n = 0; n < totals.species.size(); ++n)
      sum += protein.counts[n] * totals.species[n].amount;
  }
  return sum / total_amount(cell);
}

}  // namespace

Track::Track(const Cell& cell, const Start& start, const MeshFamily& family, MeshSize size,
             double tolerance, Window first_window, const Settling& forecast)
    : cell_(cell),
      labelled_(labels_for(cell, start, family, size, forecast)),
      dynamics_(labelled_ ? labelled_->tracer() : Discretisation(cell, family.mesh(size))),
      tolerance_(tolerance),
      first_step_(first_step(cell, 4 * first_window.from)),
      first_stop_(first_window.from),
      is_half_bleach_(start.half),
      steady_(find_steady_state(start, forecast)),
      now_{{unbleached_state(start, family, dynamics_.scheme(), steady_), 0, 0}} {
  if (steady_) normalise(*steady_, dynamics_.scheme());
  normalise(now_.x, dynamics_.scheme());
  if (start.bleach) {
    bleach_.emplace(dynamics_, start,
                    Bleach::Setup{now_.x, steady_.value(), tolerance, first_window,
                                  cell.proteins[cell.observed].amount});
    advance(now_, 0);
  } else {
    if (dynamics_.scheme().is_linear())
      departure_.emplace(
          dynamics_, departure_from(steady_.value(), now_.x, dynamics_, tolerance, first_stop_));
    else
      take_steps();
    stepper_.emplace(dynamics_, tolerance);
    first_signal_ = signal(now_);
  }
  if (steady_) last_signal_ = signal({{*steady_, INFINITY}});
}

std::optional<State> Track::find_steady_state(const Start& start, const Settling& forecast) const {
  if (labelled_) return labelled_->labels();
  if (is_first_order(cell_) || start.kind == Start::Kind::steady)
    return steady_state_of(dynamics_.scheme(), forecast.steady);
  // The frames do not need it.
  std::optional<State> found;
  if (forecast.steady)
    why_unsolvable([&] { found = steady_state_of(dynamics_.scheme(), forecast.steady); });
  return found;
}

// A matrix exponential could go to any time at once. It stops on the way to bracket the half time,
// and where it is slow, so that the run can be interrupted.
void Track::advance(Moment& moment, double until) {
  const auto next_stop = [&](double growth) {
    return std::min(until, std::max(first_stop_, growth * moment.time));
  };
  if (bleach_) {
    if (takes_steps()) bleach_->take_steps();
    const double time = takes_steps() ? next_stop(1.5) : until;
    auto [near, far, unevenness] = bleach_->at(time);
    if (bleach_->takes_steps()) take_steps();
    moment = {{std::move(near), time, moment.step}, std::move(far), unevenness};
    return;
  }
  if (moment.step > 0) return stepper_->step(moment, until);
  // The polarization may overshoot and return, so its stops are closer.
  const double time = std::isnan(half_time_) ? next_stop(1.5) : until;
  if (const std::optional<Eigen::VectorXd> departure = departure_->at(time)) {
    moment = {{as_state(as_vector(steady_->values) + *departure), time, 0}};
  } else {
    take_steps();
    moment.step = first_step_;
  }
}

double Track::signal(const Moment& moment) const {
  // The edge's own volume lies half outside, which shows only at the very start.
  if (bleach_) return moment.time > 0 ? bleach_->recovery(moment.x, moment.unevenness) : 0;
  const Totals totals = measure_totals(dynamics_.scheme(), moment.x, Communicator::self());
  return signal_of(cell_, totals);
}

double Track::swing() const {
  return (last_signal_ - first_signal_) / std::max(last_signal_, first_signal_);
}

void Track::step(double until) {
  // Steps grow without bound once nothing changes, until rounding makes their matrix singular.
  const bool awaits_half_time = std::isnan(half_time_) && std::abs(swing()) > tolerance_;
  if (goes_step_by_step() && now_.time > 0 && !awaits_half_time && steady_ &&
      stepper_->cannot_tell_apart(now_.x, *steady_)) {
    now_ = {{*steady_, until, now_.step}};
    return;
  }
  if (!std::isnan(half_time_) || !std::isfinite(swing())) return advance(now_, until);
  if (bleach_ && !takes_steps()) {
    if (!find_half_recovery(until)) advance(now_, until);
    return;
  }
  const Moment before = now_;
  advance(now_, until);
  locate_half_time({before.time, signal(before)}, {now_.time, signal(now_)}, [&](double time) {
    Moment again = before;
    while (again.time < time) advance(again, time);
    return signal(again);
  });
}

bool Track::find_half_recovery(double until) {
  const auto recovery_at = [&](double time) { return time > 0 ? bleach_->recovery_at(time) : 0; };
  const double half = last_signal_ / 2;
  for (double from = now_.time; from < until && std::isnan(half_time_);) {
    const double to = std::min(until, std::max(first_stop_, 4 * from));
    if (bleach_->recovery_at(to, half) >= half)
      locate_half_time({from, recovery_at(from)}, {to, recovery_at(to)}, recovery_at);
    from = to;
  }
  return !std::isnan(half_time_);
}

void Track::locate_half_time(Sample from, Sample to,
                             const std::function<double(double)>& signal_at) {
  const auto past_half = [&](double value) {
    return (value - first_signal_) / (last_signal_ - first_signal_) - 0.5;
  };
  if (!(past_half(to.signal) >= 0)) return;
  if (!(past_half(from.signal) < 0)) {
    half_time_ = from.time;
    return;
  }
  // A first leap may have passed it by many decades.
  while (from.time == 0 && !goes_step_by_step() && to.time > 1e-100) {
    const Sample earlier{to.time / 4, signal_at(to.time / 4)};
    (past_half(earlier.signal) >= 0 ? to : from) = earlier;
  }
  boost::uintmax_t iterations = 100;
  const auto [early, late] = boost::math::tools::toms748_solve(
      [&](double time) { return past_half(signal_at(time)); }, from.time, to.time,
      past_half(from.signal), past_half(to.signal),
      [&](double a, double b) { return b - a < 0.01 * tolerance_ * b; }, iterations);
  half_time_ = (early + late) / 2;
}

double Track::misplaced() const {
  if (!steady_) return NAN;
  double sum = 0;
  for (const Index i : now_.x.values.indices())
    sum += dynamics_.weights()[i] * std::abs(now_.x.values[i] - steady_->values[i]);
  return sum / 2 / halves(cell_) / total_amount(dynamics_.scheme().cell());
}

double Track::distance_from_steady(const State& x) const {
  double sum = 0;
  for (const Index i : x.values.indices()) {
    const double now = std::max(x.values[i], 0.0);
    const double steady = std::max(steady_->values[i], 0.0);
    const double excess = now - steady;
    const double logarithm =
        now > steady / 2 ? std::log1p(excess / steady) : std::log(now / steady);
    sum += dynamics_.weights()[i] * ((now > 0 ? now * logarithm : 0) - excess);
  }
  return sum / halves(cell_) / total_amount(dynamics_.scheme().cell());
}

Level Track::level() {
  using enum Observable;
  const Discretisation& scheme = dynamics_.scheme();
  const State& shown = bleach_ && now_.time == 0 ? bleach_->before() : now_.x;
  Level level{.size = size(), .noise = tolerance_};
  Totals totals;
  if (labelled_ && cell_.counts_molecules) {
    totals = labelled_->totals(now_.x, now_.far, bleach_->visible_share());
    level.profiles = labelled_->profiles(shown, bleach_->visible_share());
  } else {
    // The start may have empty species, whose reactions dissipate without bound.
    totals = dynamics_.totals(now_.x, !cell_.paper && now_.time > 0 && !bleach_);
    for (const int n : scheme.layout().on_filament()) {
      if (now_.time == 0) totals.species[n].travel = travel_of_profile(scheme, now_.x, n);
    }
    level.profiles = measure_profiles(scheme, shown, 1, Communicator::self());
  }
  level.totals = as_reported(cell_, totals, Regime::transient);

  Values& observables = level.observables = observe(cell_, totals, Regime::transient);
  observables[total] = share_of_protein(cell_, totals);
  if (cell_.paper && has_exclusion(cell_)) observables[tip_occupancy] = scheme.occupancy(now_.x, 0);
  if (scheme.is_linear()) {
    double entropy = distance_from_steady(now_.x);
    if (now_.far) entropy = (entropy + distance_from_steady(*now_.far)) / 2;
    if (std::isfinite(entropy)) observables[relative_entropy] = entropy;
  }
  if (bleach_) observables[recovery] = signal(now_);
  return level;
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

#include "solver/transient/oscillation.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include <boost/math/tools/toms748_solve.hpp>

#include "model/readout.h"
#include "solver/dynamics/time_stepper.h"
#include "solver/scheme/states.h"
#include "solver/steady/extrapolation.h"
#include "solver/steady/ladder.h"

namespace filapol {
namespace {

/// Runs through the cycles of an oscillation on one mesh.
class CycleRunner {
 public:
  CycleRunner(const Cell& cell, Mesh mesh, const Profiles& from, const Rhythm& rhythm,
              double step_tolerance)
      : rhythm_(rhythm),
        averaged_{
            {Observable::mean_power, Observable::power},
            {Observable::mean_power_fuel, cell.network->observable_named("power_fuel").value()}},
        dynamics_({cell, std::move(mesh)}),
        stepper_(dynamics_, step_tolerance),
        now_{interpolate_linearly(from, dynamics_.scheme()), 0, first_step(cell, rhythm.period)} {
    normalise(now_.x, dynamics_.scheme());
  }

  /// The period and the means of the next whole cycle, unless it fails to come.
  std::optional<Values> next_cycle(const std::function<void()>& pause) {
    if (!last_rise_) last_rise_ = run_to_rise(0, pause);
    const std::optional<double> start = last_rise_;
    if (start) last_rise_ = run_to_rise(*start + 0.6 * rhythm_.period, pause);
    if (!last_rise_) return std::nullopt;
    Values cycle{{Observable::period, *last_rise_ - *start}};
    for (const auto& [mean, id] : averaged_)
      cycle[mean] = mean_of(series_.at(id), *start, *last_rise_);
    return cycle;
  }

  [[nodiscard]] Profiles profiles() const {
    return measure_profiles(dynamics_.scheme(), now_.x, 1, Communicator::self());
  }

 private:
  /// The steps beyond a time that are needed to interpolate there.
  static constexpr std::size_t lag = 3;

  /// The time of the first rise after the `earliest`.
  std::optional<double> run_to_rise(double earliest, const std::function<void()>& pause) {
    const std::vector<double>& signal = series_[rhythm_.signal];
    while (now_.time < earliest + 3 * rhythm_.period) {
      stepper_.step(now_, now_.time + rhythm_.period / 20);
      record();
      if (times_.size() % 10 == 0) pause();
      if (times_.size() <= lag) continue;
      const std::size_t n = times_.size() - lag;
      const double below = signal[n - 1] - rhythm_.middle;
      const double above = signal[n] - rhythm_.middle;
      if (times_[n] < earliest || !(below < 0 && above >= 0)) continue;
      boost::uintmax_t iterations = 50;
      return boost::math::tools::toms748_solve(
                 [&](double time) { return Stencil(times_, time).apply(signal) - rhythm_.middle; },
                 times_[n - 1], times_[n], below, above,
                 boost::math::tools::eps_tolerance<double>(), iterations)
          .first;
    }
    return std::nullopt;
  }

  void record() {
    const Values values =
        observe(dynamics_.scheme().cell(), dynamics_.totals(now_.x, false), Regime::transient);
    times_.push_back(now_.time);
    series_[rhythm_.signal].push_back(values.at(rhythm_.signal));
    for (const auto& [mean, id] : averaged_) series_[id].push_back(values.at(id));
  }

  /// By Gauss's rule of two points on each step.
  [[nodiscard]] double mean_of(const std::vector<double>& values, double from, double to) const {
    if (!std::isfinite(values.back())) return values.back();
    double sum = 0;
    for (std::size_t n = 1; n < times_.size(); ++n) {
      const double start = std::max(from, times_[n - 1]);
      const double end = std::min(to, times_[n]);
      if (start >= end) continue;
      for (const double side : {-1, 1}) {
        const double time = std::lerp(start, end, (1 + side * std::numbers::inv_sqrt3) / 2);
        sum += (end - start) / 2 * Stencil(times_, time).apply(values);
      }
    }
    return sum / (to - from);
  }

  Rhythm rhythm_;
  std::map<Observable, Observable> averaged_;  ///< each mean, and what it is the mean of
  Dynamics dynamics_;
  TimeStepper stepper_;
  Trajectory now_;
  std::vector<double> times_;
  std::map<Observable, std::vector<double>> series_;
  std::optional<double> last_rise_;
};

/// The last of some cycles. Its error is what is left of a geometric approach to their limit.
Estimates limit_of(const std::vector<Values>& cycles) {
  Estimates limit;
  for (const auto& [id, value] : cycles.back()) {
    const auto change = [&, id = id](std::size_t back) {
      return std::abs(cycles[cycles.size() - 1 - back].at(id) -
                      cycles[cycles.size() - 2 - back].at(id));
    };
    const double ratio = std::fmin(change(0) / change(1), 0.98);
    limit[id] = {value,
                 std::isfinite(value) ? std::max(change(0), change(1) / 10) / (1 - ratio) : 0};
  }
  return limit;
}

bool are_within(const Estimates& estimates, double tolerance) {
  return std::ranges::none_of(estimates, [&](const auto& entry) {
    return entry.second.error > tolerance * std::abs(entry.second.value);
  });
}

std::optional<Estimates> run_until_cycles_repeat(CycleRunner& runner, double tolerance,
                                                 const std::function<void()>& pause) {
  constexpr std::size_t most_cycles = 60;
  std::vector<Values> cycles;
  while (const std::optional<Values> cycle = runner.next_cycle(pause)) {
    cycles.push_back(*cycle);
    if (cycles.size() < 3) continue;
    if (const Estimates limit = limit_of(cycles);
        cycles.size() == most_cycles || are_within(limit, tolerance))
      return limit;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Estimates> measure_oscillation(const Cell& cell, const Settling& rough,
                                             double tolerance, const std::function<void()>& pause) {
  constexpr double most_cells = 30'000;
  const double step_tolerance = std::clamp(tolerance / 20, 1e-10, 1e-4);
  const MeshFamily family(cell, {.pattern = rough.pattern});
  Profiles from = rough.last;
  std::vector<double> refinements;
  std::vector<Estimates> on_meshes;
  std::optional<Estimates> best;
  for (std::size_t level = 0; level < Ladder::most_levels; ++level) {
    const MeshSize size = Ladder::size_of(family, level);
    if (best && (are_within(*best, tolerance) || effort(cell, size) > most_cells)) break;
    CycleRunner runner(cell, family.mesh(size), from, rough.rhythm.value(), step_tolerance);
    const std::optional<Estimates> found = run_until_cycles_repeat(runner, tolerance / 30, pause);
    if (!found && level == 0) continue;
    if (!found) return std::nullopt;
    if (level > 0) from = runner.profiles();
    refinements.push_back(size.axial);
    on_meshes.push_back(*found);
    if (on_meshes.size() < 3) continue;

    const Extrapolation extrapolate(refinements);
    best = *found;
    for (auto& [id, estimate] : *best) {
      if (!std::isfinite(estimate.value)) continue;
      std::vector<double> values;
      values.reserve(on_meshes.size());
      for (const Estimates& on_mesh : on_meshes) values.push_back(on_mesh.at(id).value);
      const double unsettled = std::max(estimate.error, on_meshes[values.size() - 2].at(id).error);
      estimate = extrapolate(values);
      estimate.error +=
          extrapolate.amplification() * unsettled + 3 * step_tolerance * std::abs(estimate.value);
    }
    if (!are_within(*found, tolerance)) break;  // no mesh helps cycles that never repeat
  }
  return best;
}

}  // namespace filapol

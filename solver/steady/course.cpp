#include "solver/steady/course.h"

#include <algorithm>
#include <span>

#include <fmt/format.h>

#include "model/readout.h"

namespace filapol {
namespace {

/// It takes this many rises to tell an oscillation, and whether it fades.
constexpr std::size_t fewest_rises = 5;

}  // namespace

Course::Course(const Cell& cell) : cell_(cell) {
  for (const ObservableInfo& observable : cell.network->observables) {
    const int n = observable.subject;
    if (observable.measure == Measure::amount)
      signals_.push_back({&observable, 1e-6 * cell.most_of(n)});
    if (observable.measure == Measure::near || observable.measure == Measure::far)
      signals_.push_back({&observable, 1e-6 * cell.typical[n]});
  }
}

void Course::add(double time, const Totals& totals) {
  times_.push_back(time);
  const Totals reported = as_reported(cell_, totals, Regime::transient);
  for (auto& [observable, floor, values] : signals_) {
    const Totals::OfSpecies& species = reported.species[observable->subject];
    values.push_back(observable->measure == Measure::amount ? species.amount
                     : observable->measure == Measure::near ? species.near
                                                            : species.far);
  }
}

Course::Swing Course::largest_swing() const {
  const std::size_t half = times_.size() / 2;
  Swing swing;
  double largest = -1;
  for (const Signal& signal : signals_) {
    const auto [low, high] = std::ranges::minmax(std::span(signal.values).subspan(half));
    if (const double change = (high - low) / (high + signal.floor); change > largest) {
      largest = change;
      swing = {&signal, low, high};
    }
  }
  const std::vector<double>& values = swing.signal->values;
  bool was_low = false;  // since the last rise, so that a ripple counts for none
  for (std::size_t n = half; n < values.size(); ++n) {
    was_low = was_low || values[n] < std::lerp(swing.low, swing.high, 0.3);
    if (values[n] > (swing.low + swing.high) / 2 && std::exchange(was_low, false))
      swing.rises.push_back(n);
  }
  return swing;
}

double Course::period_of(const Swing& swing) const {
  const auto time_of = [&](std::size_t n) {
    const std::vector<double>& values = swing.signal->values;
    const double middle = (swing.low + swing.high) / 2;
    return std::lerp(times_[n - 1], times_[n],
                     (middle - values[n - 1]) / (values[n] - values[n - 1]));
  };
  return (time_of(swing.rises.back()) - time_of(swing.rises.front())) /
         double(swing.rises.size() - 1);
}

std::optional<Rhythm> Course::lasting_rhythm() const {
  const Swing swing = largest_swing();
  const std::vector<std::size_t>& rises = swing.rises;
  if (rises.size() < fewest_rises || swing.high - swing.low < 1e-4 * swing.high)
    return std::nullopt;
  const auto range_of = [&](std::size_t from, std::size_t to) {
    const auto [low, high] =
        std::ranges::minmax(std::span(swing.signal->values).subspan(from, to - from));
    return high - low;
  };
  const std::size_t middle = rises[rises.size() / 2];
  if (range_of(middle, rises.back()) < 0.99 * range_of(rises.front(), middle)) return std::nullopt;
  return Rhythm{period_of(swing), swing.signal->observable->id, (swing.low + swing.high) / 2};
}

std::string Course::describe() const {
  const Swing swing = largest_swing();
  const auto& [observable, floor, values] = *swing.signal;
  if (swing.rises.size() >= fewest_rises) {
    return fmt::format("{} swings between {:.3g} and {:.3g} about every {:.3g} s", observable->name,
                       std::max(swing.low, 0.0), swing.high, period_of(swing));
  }
  const std::size_t half = times_.size() / 2;
  return fmt::format("{} has gone from {:.4g} at t = {:.3g} s to {:.4g} at t = {:.3g} s",
                     observable->name, values[half], times_[half], values.back(), times_.back());
}

}  // namespace filapol

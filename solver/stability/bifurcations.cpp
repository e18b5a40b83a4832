#include "solver/stability/bifurcations.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "solver/linear/linear_solver.h"
#include "solver/stability/growth_rates.h"
#include "solver/steady/error_control.h"

namespace filapol {
namespace {

/// The coordinates of a whole rod's first half, less those of its second, with the size of all.
Eigen::VectorXd asymmetry_of(const Eigen::VectorXd& coordinates) {
  const Eigen::Index half = coordinates.size() / 2;
  const Eigen::VectorXd difference = coordinates.head(half) - coordinates.segment(half, half);
  Eigen::VectorXd both(coordinates.size());
  both << difference / 2, -difference / 2, 0;
  return both;
}

/// Locates one event between two waypoints. A share s of the way stands for the plane through that
/// point of the chord between them.
class Locator {
 public:
  /// An event on one mesh.
  struct Found {
    BranchState state;
    double share{}, position{};
    double slack{};  ///< how far the state may lie from it, as a share of the way
    double frequency = 0;
  };
  using OnLevel = std::function<Found(std::size_t level, const Found* coarser)>;

  Locator(const CellPath& path, const Waypoint& before, const Waypoint& after)
      : path_(path),
        before_(before),
        after_(after),
        chord_(after.state.coordinates - before.state.coordinates),
        meshes_(path, predict(before.state, plane_at(0.5))) {}

  /// Where dq/ds is zero. There q is stationary, so s need not be known well.
  [[nodiscard]] Found fold(std::size_t level, const Found* coarser) const {
    return find_zero(level, coarser, 1e-4,
                     [&](const BranchState& state) { return advance(state); });
  }

  [[nodiscard]] Found crossing(std::size_t level, const Found* coarser, const Mode& mode) const {
    double frequency = 0;
    Found found = find_zero(level, coarser, 1e-5, [&](const BranchState& state) {
      const std::complex<double> rate = follow_mode({state.cell, state.level.profiles}, mode);
      frequency = rate.imag() / (2 * std::numbers::pi);
      return rate.real();
    });
    found.position += advance(found.state) * (found.share - share_of(found.state));
    found.frequency = frequency;
    return found;
  }

  /// Whether the poles of a whole rod change places between the two waypoints.
  [[nodiscard]] bool passes_symmetric_state() const {
    if (!is_whole_rod(meshes_.cell)) return false;
    const Eigen::VectorXd first =
        asymmetry_of(before_.state.coordinates).cwiseQuotient(before_.scales);
    const Eigen::VectorXd second =
        asymmetry_of(after_.state.coordinates).cwiseQuotient(before_.scales);
    return first.dot(second) < 0 &&
           (first - second).norm() > 0.5 * chord_.cwiseQuotient(before_.scales).norm();
  }

  /// Where such a branch meets the symmetric one, in a pitchfork. No plane singles out one state
  /// there. But q is even in the asymmetry, so a state close by tells where its parabola turns.
  [[nodiscard]] Found pitchfork(std::size_t level, const Found* coarser) const {
    constexpr double near = 0.02;
    const Eigen::VectorXd direction = asymmetry_of(chord_);
    const Plane plane = before_.plane_across(direction, near * direction);
    BranchState state = solve(level, coarser != nullptr ? coarser->state : after_.state, plane);
    const double position = state.position() - plane.offset / plane.normal.dot(state.slopes) / 2;
    const double share = share_of(state) - near;
    return {std::move(state), share, position, near};
  }

  [[nodiscard]] Bifurcation extrapolate(const OnLevel& on_level, std::optional<Mode> mode,
                                        double tolerance) const {
    const auto [low, high] = std::minmax({before_.state.position(), after_.state.position()});
    const double reach = chord_.cwiseQuotient(before_.scales).norm();
    Bifurcation event{mode, {(low + high) / 2, reach}, {}, 0.5};
    std::optional<Found> last;
    std::vector<Level> levels;
    std::vector<double> positions, frequencies;
    for (std::size_t level = tracing_level; can_solve(level, levels.size()); ++level) {
      if (why_unsolvable([&] { last = on_level(level, last ? &*last : nullptr); })) break;
      levels.push_back(last->state.level);
      positions.push_back(last->position);
      frequencies.push_back(last->frequency);
      if (levels.size() < 3) continue;
      const Extrapolation to_limit = extrapolation_over(levels);
      event.position = to_limit(positions);
      event.position.error += 1e-6 * reach * to_limit.amplification();
      event.share = last->share;
      event.observables = observables_at(levels, last->slack * to_limit.amplification());
      if (const auto [frequency, error] = to_limit(frequencies); event.mode) {
        event.mode->frequency = frequency;
        event.mode->frequency_error = error;
      }
      if (levels.size() >= Ladder::fewest_levels && event.position.error < tolerance) break;
    }
    return event;
  }

  /// dq/ds, over the length of the chord.
  [[nodiscard]] double steepness(const BranchState& state) const {
    return std::abs(advance(state)) / chord_.cwiseQuotient(before_.scales).norm();
  }

 private:
  [[nodiscard]] Plane plane_at(double share) const {
    return before_.plane_across(chord_, before_.state.coordinates + share * chord_);
  }
  [[nodiscard]] double share_of(const BranchState& state) const {
    const Plane first = plane_at(0);
    return (first.normal.dot(state.coordinates) - first.offset) / first.normal.dot(chord_);
  }
  [[nodiscard]] double advance(const BranchState& state) const {
    const Plane first = plane_at(0);
    return first.normal.dot(chord_) / first.normal.dot(state.slopes);
  }

  [[nodiscard]] bool can_solve(std::size_t level, std::size_t done) const {
    return level < Ladder::most_levels &&
           (done < 3 ||
            effort(meshes_.cell, Ladder::size_of(meshes_.family, level)) < most_cells_for_modes);
  }

  [[nodiscard]] BranchState solve(std::size_t level, const BranchState& near,
                                  const Plane& plane) const {
    std::optional<BranchState> state = correct(path_, meshes_, level, predict(near, plane), plane);
    if (!state) throw NotConverged("the branch is lost");
    return *std::move(state);
  }

  /// By the secant method, which falls back on bisection once it has a bracket.
  [[nodiscard]] Found find_zero(std::size_t level, const Found* coarser, double accuracy,
                                const std::function<double(const BranchState&)>& test) const {
    constexpr int most_steps = 25;
    double earlier = coarser != nullptr ? coarser->share : 0;
    double share = coarser != nullptr ? earlier + 0.01 : 1;
    BranchState state =
        solve(level, coarser != nullptr ? coarser->state : before_.state, plane_at(earlier));
    double value_before = test(state);
    std::optional<double> other_side;  // where the test has had the opposite sign
    for (int count = 0; count < most_steps; ++count) {
      state =
          solve(level, coarser == nullptr && count == 0 ? after_.state : state, plane_at(share));
      const double value = test(state);
      if (value * value_before < 0) other_side = earlier;
      double next =
          share + std::clamp(value * (share - earlier) / (value_before - value), -1.0, 1.0);
      if (std::abs(next - share) < accuracy) {
        const double position = state.position();
        return {std::move(state), next, position, accuracy};
      }
      if (other_side && !((next - share) * (next - *other_side) < 0))
        next = (share + *other_side) / 2;
      if (!std::isfinite(next)) break;
      earlier = std::exchange(share, next);
      value_before = value;
    }
    throw NotConverged("the event is lost");
  }

  [[nodiscard]] Estimates observables_at(std::span<const Level> levels, double slack) const {
    Estimates found = assess(meshes_.cell, levels, 1).observables;
    for (auto& [id, estimate] : found) {
      const Values& first = before_.state.level.observables;
      const Values& second = after_.state.level.observables;
      if (std::isfinite(estimate.value) && first.contains(id) && second.contains(id))
        estimate.error += 2 * slack * std::abs(second.at(id) - first.at(id));
    }
    return found;
  }

  const CellPath& path_;
  const Waypoint& before_;
  const Waypoint& after_;
  Eigen::VectorXd chord_;
  BranchMeshes meshes_;
};

/// Those that grow at one of two points and not at the other, as they are where they grow.
std::vector<Mode> modes_that_cross(const Stability& before, const Stability& after) {
  std::vector<Mode> crossing;
  for (const auto& [own, other] : {std::pair{&before, &after}, {&after, &before}}) {
    for (const Mode& mode : own->modes) {
      const auto same = std::ranges::find_if(other->modes, [&](const Mode& one) {
        return one.order == mode.order && one.odd == mode.odd;
      });
      const bool is_listed = same != other->modes.end();
      if (mode.growth_rate.value > 0 && (!is_listed || same->growth_rate.value <= 0) &&
          (mode.grows() || (is_listed && same->fades())))
        crossing.push_back(mode);
    }
  }
  return crossing;
}

}  // namespace

std::vector<Bifurcation> find_bifurcations(const CellPath& path, const BranchSample& before,
                                           const BranchSample& after, double tolerance) {
  const bool turns = before.waypoint.advance() * after.waypoint.advance() < 0;
  const std::vector<Mode> modes = before.stability && after.stability
                                      ? modes_that_cross(*before.stability, *after.stability)
                                      : std::vector<Mode>{};
  if (!turns && modes.empty()) return {};
  const Locator locator(path, before.waypoint, after.waypoint);
  std::vector<Bifurcation> events;
  if (turns && locator.passes_symmetric_state()) {
    events.push_back(
        locator.extrapolate(std::bind_front(&Locator::pitchfork, &locator), Mode{}, tolerance));
    events.back().is_pitchfork = true;
  } else if (turns) {
    events.push_back(locator.extrapolate(std::bind_front(&Locator::fold, &locator), {}, tolerance));
  }

  for (const Mode& mode : modes) {
    // At a fold, the growth rate of the symmetric mode passes through zero too.
    const bool may_be_fold = mode.order == 0 && !mode.odd && mode.frequency == 0;
    if (may_be_fold && turns) continue;
    double steepness = 1;
    const auto on_level = [&](std::size_t level, const Locator::Found* coarser) {
      Locator::Found found = locator.crossing(level, coarser, mode);
      steepness = locator.steepness(found.state);
      return found;
    };
    const Bifurcation event = locator.extrapolate(on_level, mode, tolerance);
    if (!may_be_fold || steepness > 1e-3) events.push_back(event);
  }
  std::ranges::sort(events, {}, &Bifurcation::share);
  return events;
}

}  // namespace filapol

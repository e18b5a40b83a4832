#include "solver/stability/continuation.h"

#include <algorithm>
#include <cmath>

#include "solver/linear/linear_solver.h"
#include "solver/stability/growth_rates.h"
#include "solver/steady/error_control.h"

namespace filapol {
namespace {

constexpr const char* state_is_lost =
    "finer meshes do not find this point of the branch again. It probably lies very near a fold or "
    "a crossing.";

/// The scale of a coordinate, over the largest size that it has had.
double scale_factor(Eigen::Index coordinates) { return 2 * std::sqrt(double(coordinates - 1)); }

/// What a coordinate has to exceed to count at all.
Eigen::VectorXd negligible_sizes(const Cell& cell) {
  Eigen::VectorXd sizes(count_coordinates(cell));
  double* next = sizes.data();
  for (int half = 0; half < halves(cell); ++half) {
    for (int n = 0; n < std::ssize(cell.species); ++n) *next++ = total_amount(cell);
    for (const Compartment wall : {Compartment::membrane, Compartment::filament})
      next = std::fill_n(next, 2 * cell.species_in(wall).size(),
                         total_amount(cell) / size_of(wall, cell));
  }
  *next = 1;
  return 1e-9 * sizes;
}

/// The two ends of a wall have one scale, and so have the two halves of a whole rod. Otherwise a
/// faint tail would steer the branch.
Eigen::VectorXd shared_sizes(Eigen::VectorXd sizes, const Cell& cell) {
  const Eigen::Index per_half = (sizes.size() - 1) / halves(cell);
  auto half = sizes.head(per_half);
  half = half.cwiseMax(sizes.segment(sizes.size() - 1 - per_half, per_half)).eval();
  for (Eigen::Index n = std::ssize(cell.species); n < per_half; n += 2)
    half[n] = half[n + 1] = std::max(half[n], half[n + 1]);
  sizes.segment(sizes.size() - 1 - per_half, per_half) = half.eval();
  return sizes;
}

/// The state on one plane, on ever finer meshes.
class PlaneLadder {
 public:
  PlaneLadder(const CellPath& path, const BranchState& rough, Plane plane)
      : path_(path),
        plane_(std::move(plane)),
        guess_{rough.level.profiles, rough.position()},
        meshes_(path, guess_) {}

  /// Whether it has so many levels, once it has climbed as far as it can.
  bool reaches(std::size_t count) {
    while (levels.size() < count && !is_stuck_) {
      const std::size_t next = first_ + levels.size();
      is_stuck_ =
          next == Ladder::most_levels ||
          (levels.size() >= Ladder::fewest_levels &&
           effort(meshes_.cell, Ladder::size_of(meshes_.family, next)) > most_cells_for_modes);
      if (is_stuck_) break;
      if (std::optional<BranchState> found = correct(path_, meshes_, next, guess_, plane_)) {
        guess_ = {found->level.profiles, found->position()};
        positions.push_back(found->position());
        cells.push_back(std::move(found->cell));
        levels.push_back(std::move(found->level));
      } else {
        is_stuck_ = !levels.empty() || ++first_ > tracing_level;
      }
    }
    return levels.size() >= count;
  }

  std::vector<Level> levels;
  std::vector<Cell> cells;
  std::vector<double> positions;

 private:
  const CellPath& path_;
  Plane plane_;
  BranchGuess guess_;
  BranchMeshes meshes_;
  std::size_t first_ = 1;  ///< the coarsest level that has a solution
  bool is_stuck_ = false;
};

std::optional<BranchPoint> refine_on(const CellPath& path, const Waypoint& waypoint, Plane plane,
                                     double tolerance) {
  PlaneLadder ladder(path, waypoint.state, std::move(plane));
  std::optional<BranchPoint> point;
  for (std::size_t count = Ladder::fewest_levels; ladder.reaches(count); ++count) {
    const Estimate position = extrapolation_over(ladder.levels)(ladder.positions);
    const Cell cell = path(position.value);
    const Assessment verdict = assess(cell, ladder.levels, tolerance);
    const Level& finest = ladder.levels.back();
    point = {{cell, verdict.observables, finest.profiles, finest.size, verdict.accuracy}, position};
    if (!verdict.worth_refining && position.error < tolerance) break;
  }
  if (!point) return std::nullopt;
  const auto state_at = [&](std::size_t n) -> std::optional<MeshedState> {
    if (!ladder.reaches(n + 1)) return std::nullopt;
    return MeshedState{ladder.cells[n], ladder.levels[n].profiles};
  };
  point->result.stability = assess_stability(state_at, Scrutiny::signs);
  return point;
}

}  // namespace

BranchTracer::BranchTracer(CellPath path, double longest_step)
    : path_(std::move(path)), longest_step_(longest_step), step_(longest_step) {
  const Cell cell = path_(0);
  Ladder ladder(cell, Communicator::self());
  while (ladder.levels().size() <= tracing_level) ladder.climb();
  const BranchGuess guess{ladder.levels().back().profiles, 0};
  meshes_.emplace(path_, guess);
  std::optional<BranchState> first = correct(path_, *meshes_, tracing_level, guess,
                                             Plane::at_position(0, count_coordinates(cell)));
  if (!first) {
    throw NotConverged(
        "the branch cannot be followed from its first value, which probably lies at a fold or a "
        "crossing. Start from a slightly different one.");
  }
  // A species that starts empty takes its scale from how fast it fills.
  here_.scales = scale_factor(first->slopes.size()) *
                 (0.05 * first->slopes.cwiseAbs()).cwiseMax(negligible_sizes(cell));
  here_.tangent = first->slopes;
  here_ = waypoint_at(*std::move(first));
}

Waypoint BranchTracer::waypoint_at(BranchState state) const {
  const Eigen::Index size = state.coordinates.size();
  Eigen::VectorXd scales = shared_sizes(
      here_.scales.cwiseMax(scale_factor(size) * state.coordinates.cwiseAbs()), state.cell);
  scales[size - 1] = 1;
  Eigen::VectorXd tangent = state.slopes / state.slopes.cwiseQuotient(scales).norm();
  if (tangent.cwiseQuotient(scales.cwiseAbs2()).dot(here_.tangent) < 0) tangent = -tangent;
  return {std::move(state), std::move(scales), std::move(tangent)};
}

std::optional<Waypoint> BranchTracer::try_step(double length) {
  const Eigen::VectorXd& start = here_.state.coordinates;
  const double end = here_.advance() > 0 ? 1 : 0;
  const double to_end = (end - here_.state.position()) / here_.advance();
  const bool is_last = to_end < 1.3 * length;
  const Eigen::VectorXd aim = start + (is_last ? to_end : length) * here_.tangent;
  const auto plane_at = [&](const Waypoint& along, const Eigen::VectorXd& point) {
    return is_last ? Plane::at_position(end, start.size())
                   : along.plane_across(along.tangent, point);
  };
  const Plane plane = plane_at(here_, aim);
  std::optional<BranchState> state =
      correct(path_, *meshes_, tracing_level, predict(here_.state, plane), plane);
  if (!state || (!is_last && !(state->position() > 0 && state->position() < 1)))
    return std::nullopt;

  // A step that bends too much may have jumped to another branch.
  Waypoint next = waypoint_at(*std::move(state));
  const double cosine = next.plane_across(next.tangent, aim).normal.dot(here_.tangent) /
                        here_.tangent.cwiseQuotient(next.scales).norm();
  const double miss = (next.state.coordinates - aim).cwiseQuotient(next.scales).norm();
  if (cosine < 0.9 || miss > 0.3 * length) return std::nullopt;

  const BranchGuess guess{next.state.level.profiles, next.state.position()};
  BranchMeshes meshes(path_, guess);
  state = correct(path_, meshes, tracing_level, guess, plane_at(next, next.state.coordinates));
  has_ended_ = is_last;
  step_ = std::min(longest_step_, cosine > 0.98 ? 1.5 * length : length);
  if (!state) return next;
  meshes_ = std::move(meshes);
  return waypoint_at(*std::move(state));
}

bool BranchTracer::step() {
  for (int halvings = 0; std::ldexp(step_, -halvings) > 1e-4 * longest_step_; ++halvings) {
    if (std::optional<Waypoint> next = try_step(std::ldexp(step_, -halvings))) {
      here_ = *std::move(next);
      return true;
    }
  }
  return false;
}

// Where the branch is steep, each mesh has its fold elsewhere, and some may have no state at this
// q.
BranchPoint refine(const CellPath& path, const Waypoint& waypoint, double tolerance) {
  const BranchState& state = waypoint.state;
  const double q = state.position();
  std::optional<BranchPoint> point;
  const bool is_end = q == 0 || q == 1;
  if (std::abs(waypoint.advance()) > 0.3 || is_end || !has_feedback(state.cell))
    point = refine_on(path, waypoint, Plane::at_position(q, state.coordinates.size()), tolerance);
  if (!is_end && !(point && point->result.accuracy->missed.empty()))
    point = refine_on(path, waypoint, waypoint.plane_across(waypoint.tangent, state.coordinates),
                      tolerance);
  if (!point) throw NotConverged(state_is_lost);
  return *std::move(point);
}

}  // namespace filapol

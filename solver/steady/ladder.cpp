#include "solver/steady/ladder.h"

#include <array>

#include "model/admissibility.h"
#include "solver/linear/linear_solver.h"

namespace filapol {
namespace {

/// Steps of about √2 gain two orders per level for twice the cells, where halving h costs four.
constexpr std::array<int, Ladder::most_levels> refinements{1,  2,  3,  4,  6,  8, 12,
                                                           16, 24, 32, 48, 64, 96};
constexpr double most_cells = 400'000;

const Cell& admissible(const Cell& cell) {
  require_admissible(cell);
  return cell;
}

}  // namespace

Ladder::Ladder(const Cell& cell, const Communicator& processes,
               const std::optional<MeshCounts>& held)
    : cell_(cell), processes_(processes), family_(admissible(cell), {}, held) {}

MeshSize Ladder::size_of(const MeshFamily& family, std::size_t level) {
  return refinements.at(level) * family.unit_size();
}

bool Ladder::can_climb() const {
  if (levels_.size() < fewest_levels) return true;
  return levels_.size() < most_levels && effort(cell_, next_size()) <= most_cells;
}

bool Ladder::try_climb(double cells) {
  if (!can_climb() || effort(cell_, next_size()) > cells) return false;
  try {
    climb();
    return true;
  } catch (const NotConverged&) {
    return false;
  }
}

void Ladder::climb(const Tangents& tangents) {
  for (const std::size_t height = levels_.size() + 1; levels_.size() < height;) {
    try {
      Level level = solve_level(cell_, family_, next_size(), processes_,
                                {levels_.empty() ? nullptr : &levels_.back().profiles, tangents});
      // A mesh that misses its shock has an error outside the series in h² that is extrapolated.
      if (level.off_shock) {
        throw NotConverged(
            "no mesh settles on the front of the jam, so no error bar could be trusted. Try "
            "slightly other parameters, or a looser --tolerance.");
      }
      levels_.push_back(std::move(level));
    } catch (const NotConverged&) {
      // On a very coarse mesh, nonlinear equations may have no solution within the bounds.
      if (is_linear(cell_) || size_factor_ > 2 || height > fewest_levels) throw;
      size_factor_ *= 2;
      levels_.clear();
    }
  }
}

}  // namespace filapol

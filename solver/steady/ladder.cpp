#include "solver/steady/ladder.h"

#include <array>

#include "model/admissibility.h"
#include "solver/linear/linear_solver.h"
#include "solver/steady/settling.h"

namespace filapol {
namespace {

/// Steps of about √2 gain two orders per level for twice the cells, where halving h costs four.
constexpr std::array<int, Ladder::most_levels> refinements{1,  2,  3,  4,  6,  8, 12,
                                                           16, 24, 32, 48, 64, 96};
constexpr double most_cells = 400'000;

}  // namespace

Ladder::Ladder(const Cell& cell, const Communicator& processes, std::optional<MeshCounts> held,
               std::optional<Profiles> from)
    : cell_(cell),
      processes_(processes),
      held_(std::move(held)),
      from_(std::move(from)),
      family_(choose_family()) {}

MeshFamily Ladder::choose_family() {
  require_admissible(cell_);
  if (is_first_order(cell_)) return MeshFamily(cell_, {}, held_);
  const Settling settling = find_settled_state(cell_, from_ ? &*from_ : nullptr, size_factor_);
  first_guess_ = settling.steady_state();
  if (held_ && held_->pattern.covers(settling.pattern))
    return MeshFamily(cell_, {.pattern = held_->pattern}, held_);
  return MeshFamily(cell_, {.pattern = settling.pattern});
}

Ladder Ladder::moved_to(const Cell& nearby) const {
  Ladder moved = *this;
  moved.cell_ = nearby;
  moved.family_ = MeshFamily(nearby, {.pattern = family_.counts().pattern}, family_.counts());
  for (Level& level : moved.levels_) level = solve_level_near(level, nearby, moved.family_);
  return moved;
}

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
      const Profiles* guess = first_guess_ ? &*first_guess_ : nullptr;
      if (!levels_.empty()) guess = &levels_.back().profiles;
      Level level = solve_level(cell_, family_, next_size(), processes_, {guess, tangents});
      // A mesh that misses its shock has an error outside the series in h² that is extrapolated.
      if (level.off_shock) {
        throw NotConverged(
            "no mesh settles on the front of the jam, so no error bar could be trusted. Try "
            "slightly other parameters, or a looser --tolerance.");
      }
      levels_.push_back(std::move(level));
    } catch (const NotConverged&) {
      // On a very coarse mesh, nonlinear equations may have no solution within the bounds, or
      // another than on fine ones.
      if (is_linear(cell_) || size_factor_ > 2 || height > fewest_levels) throw;
      size_factor_ *= 2;
      levels_.clear();
      family_ = choose_family();
    }
  }
}

}  // namespace filapol

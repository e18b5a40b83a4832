#pragma once

#include <span>
#include <vector>

#include "solver/steady/level.h"

namespace filapol {

/// The steady state of one case on ever finer meshes. `climb` solves the next, and is collective.
class Ladder {
 public:
  /// An error estimate needs this many.
  static constexpr std::size_t fewest_levels = 4;
  static constexpr std::size_t most_levels = 13;

  /// The size of the mesh at a level, counted from 0.
  static MeshSize size_of(const MeshFamily& family, std::size_t level);

  /// Where there may be several steady states, it is the one that the cell's start leads to, or the
  /// densities `from`. Throws Unsolvable if there is none.
  Ladder(const Cell& cell, const Communicator& processes, std::optional<MeshCounts> held = {},
         std::optional<Profiles> from = {});

  /// The same levels for a nonlinear cell that differs only slightly: see `solve_level_near`.
  [[nodiscard]] Ladder moved_to(const Cell& nearby) const;

  [[nodiscard]] const Cell& cell() const { return cell_; }
  [[nodiscard]] const MeshFamily& family() const { return family_; }
  [[nodiscard]] std::span<const Level> levels() const { return levels_; }

  /// Whether the next mesh is still of a reasonable size.
  [[nodiscard]] bool can_climb() const;
  void climb(const Tangents& tangents = {});
  /// Climbs only if the next mesh has at most `cells` and can be solved. Returns whether it has.
  bool try_climb(double cells);

 private:
  [[nodiscard]] MeshSize next_size() const {
    return size_factor_ * size_of(family_, levels_.size());
  }

  /// Sets `first_guess_`, if the cell needs one.
  [[nodiscard]] MeshFamily choose_family();

  Cell cell_;
  Communicator processes_;
  std::optional<MeshCounts> held_;
  std::optional<Profiles> from_, first_guess_;
  int size_factor_ = 1;  ///< multiplies every size, if the coarsest meshes have no solution
  MeshFamily family_;
  std::vector<Level> levels_;
};

}  // namespace filapol

#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <string_view>

#include "model/geometry.h"

namespace filapol {

/// The six reactions, by the compartments that they lead from and to.
enum PaperReaction : int { BF, FB, BM, MB, FM, MF };

inline constexpr std::array<std::string_view, 6> reaction_names{
    "bulk_to_filament", "filament_to_bulk",     "bulk_to_membrane",
    "membrane_to_bulk", "filament_to_membrane", "membrane_to_filament"};

/// What a walk adds up, as positions in a row of numbers. Checkpoints store these rows, so new
/// entries need a new format version.
namespace sum {

// The members of `Totals`, each integrated over time.
inline constexpr int filament = 0, membrane = 1, bulk = 2, tip = 3, center = 4, hand_over = 5,
                     travel = 6;
inline constexpr int totals = 7;

inline constexpr int steps = 7;
inline constexpr int events = 8;  ///< one count for each PaperReaction

// Control variates: sums whose mean is exactly zero. A walk may leave them at zero.
inline constexpr int controls = 14;
inline constexpr int reaction_control =
    14;  ///< for each PaperReaction, events less their expectation
inline constexpr int bound_near_tip = 20, fell_near_tip = 21;  ///< the same, weighted by position
inline constexpr int fell_near_center = 22;
inline constexpr int filament_noise = 23, membrane_noise = 24;  ///< weighted steps less their means
inline constexpr int bulk_noise = 25;
/// The same, with weights that take no notice of the tip.
inline constexpr int even_bulk_noise = 26, even_membrane_noise = 27, even_filament_noise = 28;
/// Steps that reach the tip, and those of them that are handed over, less their expectations.
inline constexpr int reached_tip = 29, taken_at_tip = 30;

inline constexpr int count = 31;
/// The number of sums in a checkpoint before format 4.
inline constexpr int earlier_count = 25;

/// The reaction that must be frequent for each control to be near Gaussian.
inline constexpr std::array<PaperReaction, count - controls> governing_reaction{
    BF, FB, BM, MB, FM, MF, FM, FM, FM, FM, FM, FM, BF, MB, FB, FM, FM};

}  // namespace sum

/// A view of one row: the sums above, then the time spent in each of `bins` equal bins along the
/// filament, along the cap's radius, in each of their products in the bulk, and along the side of a
/// rod. The walk of a network has its own entries, and uses only the subscript.
class Tally {
 public:
  Tally(const Geometry& g, int bins, std::span<double> row)
      : row_(row.data()), bins_(bins), r_(g.r), per_z_(bins / g.L), per_s_(bins / (g.R - g.r)) {}

  static int size(const Geometry& g, int bins) {
    return sum::count + bins * (2 + bins + int(is_rod(g)));
  }

  double& operator[](int entry) const { return row_[entry]; }

  void on_filament(double z, double time) const {
    row_[sum::filament] += time;
    row_[sum::count + z_bin(z)] += time;
  }
  void on_membrane(double s, double time) const {
    row_[sum::membrane] += time;
    row_[sum::count + bins_ + s_bin(s)] += time;
  }
  void on_side(double z, double time) const {
    row_[sum::membrane] += time;
    row_[sum::count + bins_ * (2 + bins_) + z_bin(z)] += time;
  }
  void in_bulk(double z, double s, double time) const {
    row_[sum::bulk] += time;
    row_[sum::count + bins_ * (2 + z_bin(z)) + s_bin(s)] += time;
  }

 private:
  [[nodiscard]] int z_bin(double z) const { return std::min(int(z * per_z_), bins_ - 1); }
  [[nodiscard]] int s_bin(double s) const { return std::min(int((s - r_) * per_s_), bins_ - 1); }

  double* row_;
  int bins_;
  double r_, per_z_, per_s_;
};

}  // namespace filapol

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/cell.h"
#include "model/profiles.h"

// Whether a cell returns to its steady state after a small disturbance.

namespace filapol {

/// The disturbance of one symmetry that grows fastest, or else fades most slowly.
struct Mode {
  int order = 0;         ///< n, if the angle round the axis enters as cos nφ
  bool odd = false;      ///< whether it changes sign at the middle of a mirrored rod
  Estimate growth_rate;  ///< in 1/s
  double frequency = 0;  ///< in cycles per second, if it oscillates as it grows or fades
  double frequency_error = 0;
  FILAPOL_FIELDS(order, odd, growth_rate, frequency, if_set(frequency_error))

  [[nodiscard]] bool grows() const { return growth_rate.value > growth_rate.error; }
  [[nodiscard]] bool fades() const { return growth_rate.value < -growth_rate.error; }
};

struct Stability {
  bool stable = true;       ///< whether no mode grows by more than its error
  std::vector<Mode> modes;  ///< by order, and then even before odd
  FILAPOL_FIELDS(stable, modes)

  /// How the leading mode changes each density. A rod has both its halves, folded.
  std::optional<Profiles> shape;

  /// The one with the highest growth rate. There must be one.
  [[nodiscard]] const Mode& leading() const;
};

/// Whether a protein can affect its own reactions, directly or through others. It does not count if
/// a state only speeds up its own loss, as in 2 a -> a + b.
///
/// Without feedback, more of one state never leads to less of another state of that protein, once
/// the proteins that act on it have settled. So any two solutions approach each other, and a steady
/// state is stable.
bool has_feedback(const Cell& cell);

/// Such as "the odd mode of order 0".
std::string name_of_mode(int order, bool odd, const Geometry& cell);
/// What it does to the cell, such as "one pole gains what the other loses".
std::string effect_of_mode(int order, bool odd, const Geometry& cell);

/// The verdict in sentences, which start in lower case as a warning does.
std::string verdict_on(const Stability& stability, const Geometry& cell);

/// Warns of a state that is unstable, or too near its threshold to tell.
Warnings stability_warnings(const Stability& stability, const Geometry& cell);

}  // namespace filapol

#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <vector>

#include "model/specification.h"

// Measurements, and what may be adjusted to describe them. docs/fitting.md has the definitions.

namespace filapol {

/// The 95% point of χ² with one degree of freedom. An interval ends where the deviance has risen by
/// this much.
inline constexpr double interval_rise = 3.841458820694124;

enum class Measured { membrane, filament, recovery };

inline constexpr std::array<std::string_view, 3> measured_names{"membrane", "filament", "recovery"};

struct Experiment {
  Measured kind{};
  double bleach{};  ///< the distance along the membrane up to which it is bleached
  bool half = false;
  bool over_whole_cell = false;  ///< the recovery is divided by what the cell has left

  [[nodiscard]] bool is_scan() const { return kind != Measured::recovery; }
  /// Whether its positions are lengths or times.
  [[nodiscard]] const Kind& axis() const { return is_scan() ? kind::length : kind::time; }
};

struct Bounds {
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
};

/// The positions that a scan may have. A scan of the filament may run on beyond its two ends.
inline Bounds field_of_view(const Experiment& experiment, const Geometry& g, double blur) {
  if (experiment.kind == Measured::membrane) return {-membrane_end(g), membrane_end(g)};
  const double margin = 2 + 4 * blur;
  return {-margin, g.L + margin};
}

struct FreeKey {
  Setting start;
  Bounds bounds;
};

/// Data are compared with offset + scale × model(position − shift), under a blur. Of a recovery,
/// only the mobile fraction comes back.
enum class Nuisance { blur, shift, scale, offset, mobile_fraction };

inline constexpr std::array<std::string_view, 5> nuisance_names{"blur", "shift", "scale", "offset",
                                                                "mobile_fraction"};

/// A recovery with values beyond this is in the camera's counts, or in percent.
inline constexpr double highest_normalised = 3;

/// More than 1 is allowed, so that a curve which rises too far shows that it does.
inline constexpr Bounds mobile_fraction_bounds{0, 2};

struct Adjustment {
  double value{};                ///< the fixed value, or the start if it is fitted
  std::optional<Bounds> bounds;  ///< set if it is fitted
};

struct DataSet {
  std::string name;
  Experiment experiment;
  std::vector<double> position;  ///< in increasing order
  std::vector<double> value;
  std::vector<double> error;  ///< standard errors, or none if the noise is to be estimated
  std::size_t before = 0;     ///< the first so many points precede a bleach, and their model is 1
  std::array<Adjustment, nuisance_names.size()> adjustments{{{}, {}, {1}, {}, {1}}};
  std::vector<Setting> settings;  ///< how its cell differs from the fit's base
  std::vector<FreeKey> free;      ///< keys that are fitted to this data set alone
  /// The errors' degrees of freedom, which are finite if they were estimated from a few cells.
  double error_freedom = std::numeric_limits<double>::infinity();
  /// The scale is 1 − offset, so that a normalised recovery ends at 1 however deep its bleach.
  bool ends_at_one = false;
  /// The user has not given a mobile fraction, so the fit tests for an immobile one.
  bool may_be_immobile = false;

  [[nodiscard]] bool has_own_cell() const { return !settings.empty() || !free.empty(); }

  [[nodiscard]] const Adjustment& operator[](Nuisance which) const {
    return adjustments.at(std::size_t(which));
  }
  Adjustment& operator[](Nuisance which) { return adjustments.at(std::size_t(which)); }

  /// How many numbers are fitted to it alone.
  [[nodiscard]] std::size_t own_unknowns() const {
    std::size_t count = free.size();
    for (const Adjustment& adjustment : adjustments) count += adjustment.bounds ? 1 : 0;
    return count;
  }
};

struct FitProblem {
  Specification base;
  std::vector<FreeKey> free;
  std::vector<DataSet> data;

  /// The data set whose cell stands for the fit, in its predictions and as its best case: the first
  /// that has the case's own cell, or else the very first.
  [[nodiscard]] std::size_t main_set() const {
    const auto plain = std::ranges::find(data, false, &DataSet::has_own_cell);
    return plain == data.end() ? 0 : plain - data.begin();
  }
};

}  // namespace filapol

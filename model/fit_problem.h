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

enum class Measured { membrane, filament, recovery, kymograph };

inline constexpr std::array<std::string_view, 4> measured_names{"membrane", "filament", "recovery",
                                                                "kymograph"};

struct Experiment {
  Measured kind{};
  double bleach{};  ///< the distance along the membrane up to which it is bleached
  bool half = false;
  bool over_whole_cell = false;   ///< it is divided by the share of protein that is left visible
  bool over_scan_before = false;  ///< a kymograph is divided by the scan before the bleach
  int protein = 0;                ///< the one that it sees, by its position in the network

  [[nodiscard]] bool has_bleach() const {
    return kind == Measured::recovery || kind == Measured::kymograph;
  }
  /// Whether its positions are lengths. Those of a recovery are times.
  [[nodiscard]] bool is_along_line() const { return kind != Measured::recovery; }
  [[nodiscard]] const Kind& axis() const { return is_along_line() ? kind::length : kind::time; }
  [[nodiscard]] Compartment place() const {
    return kind == Measured::filament ? Compartment::filament : Compartment::membrane;
  }
  bool operator==(const Experiment&) const = default;
};

struct Bounds {
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
};

/// The positions that a scan may have. A scan of the filament may run on beyond its two ends.
inline Bounds field_of_view(const Experiment& experiment, const Geometry& g, double blur) {
  if (experiment.place() == Compartment::membrane) return {-last_x(g), last_x(g)};
  const double margin = 2 + 4 * blur;
  return {-margin, last_z(g) + margin};
}

struct FreeKey {
  Setting start;
  Bounds bounds;
};

/// A key that is known only to within a factor, which is the geometric SD of a log-normal prior.
struct Assumption {
  FreeKey key;
  double median{}, factor{};

  /// Its bounds lie so far out that they end no interval.
  static Assumption about(const Setting& median, double factor);
};

/// A strain or a treatment: how its cell differs from the fit's base, for all its data sets.
struct Condition {
  std::string name;
  std::vector<Setting> settings;
  std::vector<FreeKey> free;
};

/// Data are compared with offset + scale × model(position − shift). The model of a scan has a blur,
/// and the light of some depth of cytosol. A bleach hides a share of its patch, its `depth`, and
/// only the mobile fraction of that is exchanged.
enum class Nuisance { blur, shift, scale, offset, mobile_fraction, cytosol, depth };

inline constexpr std::array<std::string_view, 7> nuisance_names{
    "blur", "shift", "scale", "offset", "mobile_fraction", "cytosol", "depth"};

template <class Value>
struct ByNuisance {
  std::array<Value, nuisance_names.size()> all;

  const Value& operator[](Nuisance which) const { return all.at(std::size_t(which)); }
  Value& operator[](Nuisance which) { return all.at(std::size_t(which)); }
  bool operator==(const ByNuisance&) const = default;
};

inline constexpr std::array all_nuisances{
    Nuisance::blur,   Nuisance::shift,           Nuisance::scale,
    Nuisance::offset, Nuisance::mobile_fraction, Nuisance::cytosol,
    Nuisance::depth};

inline std::string_view name_of(Nuisance which) { return nuisance_names.at(std::size_t(which)); }

inline std::string_view unit_of(Nuisance which, const Experiment& experiment) {
  if (which == Nuisance::shift || which == Nuisance::blur) return experiment.axis().unit;
  return (which == Nuisance::cytosol ? kind::length : kind::number).unit;
}

/// A recovery with values beyond this is in the camera's counts, or in percent.
inline constexpr double highest_normalised = 3;

/// More than 1 is allowed, so that a curve which rises too far shows that it does.
inline constexpr Bounds mobile_fraction_bounds{0, 2};

struct Adjustment {
  double value{};                      ///< the fixed value, or the start if it is fitted
  std::optional<Bounds> bounds;        ///< set if it is fitted to this data set
  std::optional<std::size_t> same_as;  ///< or else the data set whose number it shares
};

/// What was measured in one of several cells, at the points of its data set.
struct Replicate {
  std::string name;
  std::vector<double> value;  ///< NaN where it has none
  std::vector<double> error;  ///< may be empty
};

/// One curve or kymograph. A [[data]] with a file for each cell gives one for each file, all under
/// the same name. The first of those holds the parameters of all.
struct DataSet {
  std::string name;
  Experiment experiment;
  std::vector<double> position;  ///< in increasing order, in a kymograph within each frame
  std::vector<double> value;
  std::vector<double> error;  ///< standard errors, or none if the noise is to be estimated
  std::size_t before = 0;     ///< the first so many points precede a bleach
  ByNuisance<Adjustment> adjustments{{{{}, {}, {1}, {}, {1}, {}, {1}}}};
  std::vector<Setting> settings;  ///< how its cell differs from that of its condition
  std::vector<FreeKey> free;      ///< keys that are fitted to this data set alone
  /// The errors' degrees of freedom, which are finite if they were estimated from a few cells.
  double error_freedom = std::numeric_limits<double>::infinity();
  /// The scale is 1 − offset, so that a normalised recovery ends at 1 however deep its bleach.
  bool ends_at_one = false;
  /// The user has not given a mobile fraction, so the fit tests for an immobile one.
  bool may_be_immobile = false;
  /// Nor has the user said whether this kymograph is `over_scan_before`, so the fit tries both.
  bool may_be_normalised = false;
  std::vector<double> time;  ///< of each point of a kymograph, since the bleach, in order
  std::optional<std::size_t> condition;
  /// Names its file among several. Its errors are then only weights: see fitting/replicates.h.
  std::string label;
  std::vector<Replicate> cells;  ///< those whose mean it is, or itself if it has a label

  [[nodiscard]] bool has_own_cell() const { return !settings.empty() || !free.empty(); }

  [[nodiscard]] const Adjustment& operator[](Nuisance which) const { return adjustments[which]; }
  Adjustment& operator[](Nuisance which) { return adjustments[which]; }

  /// How many numbers are fitted to it alone.
  [[nodiscard]] std::size_t own_unknowns() const;
};

/// Picks one of a fit's cells: the base with its shared keys, then with those of a condition, and
/// then with those of a data set.
struct Specimen {
  std::optional<std::size_t> condition, set;
  bool operator==(const Specimen&) const = default;
};

struct FitProblem {
  using Sets = std::vector<std::size_t>;  ///< indices of `data` that follow each other

  Specification base;
  std::vector<FreeKey> free;
  std::vector<DataSet> data;
  std::vector<Condition> conditions;
  std::vector<Assumption> assumed;

  [[nodiscard]] Sets all_sets() const;
  /// The data sets that have come from the same [[data]] as this one.
  [[nodiscard]] Sets siblings(std::size_t set) const;
  /// Those of each [[data]].
  [[nodiscard]] std::vector<Sets> entries() const;

  [[nodiscard]] Specimen specimen_of(std::size_t set) const;
  /// The cell that stands for the fit, in its predictions and as its best case: the base if a data
  /// set has that, or else the first condition, or else the first data set's.
  [[nodiscard]] Specimen main_specimen() const;

  /// The data set that holds this nuisance parameter for another, which may be that one itself.
  [[nodiscard]] std::size_t owner(std::size_t set, Nuisance which) const {
    return data[set][which].same_as.value_or(set);
  }
  [[nodiscard]] bool is_fitted(std::size_t set, Nuisance which) const {
    return data[owner(set, which)][which].bounds.has_value();
  }
  /// The free keys that several data sets may share.
  [[nodiscard]] std::size_t common_unknowns() const;
  [[nodiscard]] bool has_replicates() const;
};

}  // namespace filapol

#pragma once

#include "io/input/data_table.h"
#include "io/input/key_entry.h"

namespace filapol {

/// The keys of a [[data]], in the order in which a result's fit.toml has them.
inline constexpr auto data_key_names = std::to_array<std::string_view>(
    {"name",       "file",       "labels",      "condition",  "kind",
     "protein",    "bleach",     "half",        "columns",    "replicates",
     "pixel",      "interval",   "transpose",   "background", "background_level",
     "whole_cell", "prebleach",  "bleach_time", "range",      "blur",
     "cytosol",    "shift",      "scale",       "offset",     "mobile_fraction",
     "depth",      "normalised", "flip",        "parameters"});

/// How a recovery or a kymograph has been normalised already. The last two are easyFRAP's words.
enum class Normalised { no, single, double_normalised, full_scale };

/// What a user has given for a nuisance parameter, such as the blur.
struct NuisanceSetting {
  std::optional<double> value;   ///< Without one, the parameter is fitted.
  std::optional<Bounds> bounds;  ///< Without these, its bounds follow from the data.
  std::string origin;
  std::string same_as;  ///< the name of the data set whose number it shares, if any
};

/// What one [[data]] says. docs/fitting.md and docs/data.md explain the keys.
struct DataKeys {
  std::string origin;
  std::string name;                 ///< empty if none is given
  std::vector<std::string> files;   ///< paths or patterns
  std::vector<std::string> labels;  ///< of the files, if they are given
  std::optional<std::size_t> condition;
  Experiment experiment;
  std::vector<ColumnName> columns;
  std::optional<ColumnName> background, whole_cell;
  std::optional<double> background_level;  ///< a constant, in place of a column
  bool has_cells_in_columns = false;
  std::optional<double> replicates;  ///< the number of cells behind a column of standard deviations
  std::optional<double> step;        ///< the size of a pixel, or the interval between frames
  std::optional<double> interval;    ///< that of a kymograph, whose `step` is its pixel
  std::optional<double> bleach_time;  ///< of a kymograph, on its own clock
  std::optional<std::size_t> prebleach;
  std::optional<Bounds> range;
  std::optional<Normalised> normalised;
  bool flip = false, transpose = false;
  ByNuisance<std::optional<NuisanceSetting>> nuisances;
  Condition parameters;
  std::map<std::string, std::string>
      as_toml;  ///< all keys except the name, the file and its labels

  [[nodiscard]] const std::optional<NuisanceSetting>& operator[](Nuisance which) const {
    return nuisances[which];
  }
  [[nodiscard]] bool names_its_cells() const { return has_cells_in_columns && !columns.empty(); }
  [[nodiscard]] const char* step_key() const {
    return experiment.is_along_line() ? "pixel" : "interval";
  }
  [[nodiscard]] const char* example_step() const {
    return experiment.is_along_line() ? R"(pixel = "65 nm")" : R"(interval = "0.5 s")";
  }
};

/// `problem` must have its base and its conditions.
DataKeys read_data_keys(const KeyEntry& table, const FitProblem& problem,
                        QuantityReader& quantities);

/// Reads a table in which a value sets a key, and bounds free it.
Condition read_condition(const KeyEntry& table, const Network& network, QuantityReader& quantities);

/// Reads KEY = [LOW, HIGH]. The key starts midway between its bounds.
FreeKey read_free_entry(const KeyEntry& entry, const Network& network, QuantityReader& quantities);

}  // namespace filapol

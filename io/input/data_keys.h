#pragma once

#include "io/input/data_table.h"
#include "io/input/key_entry.h"

namespace filapol {

/// The keys of a [[data]], in the order in which a result's fit.toml has them.
inline constexpr auto data_key_names = std::to_array<std::string_view>(
    {"name",  "file",     "kind",       "bleach",          "half",       "columns", "replicates",
     "pixel", "interval", "background", "whole_cell",      "prebleach",  "range",   "blur",
     "shift", "scale",    "offset",     "mobile_fraction", "normalised", "flip",    "parameters"});

/// How a recovery has been normalised already, in the words of easyFRAP.
enum class Normalised { double_normalised, full_scale };

/// What a user has given for a nuisance parameter, such as the blur.
struct NuisanceSetting {
  std::optional<double> value;   ///< Without one, the parameter is fitted.
  std::optional<Bounds> bounds;  ///< Without these, its bounds follow from the data.
  std::string origin;
};

/// What one [[data]] says. docs/fitting.md and docs/data.md explain the keys.
struct DataKeys {
  std::string origin;
  std::string name;  ///< empty if none is given
  std::string file;
  Experiment experiment;
  std::vector<ColumnName> columns;
  std::optional<ColumnName> background, whole_cell;
  bool has_cells_in_columns = false;
  std::optional<double> replicates;  ///< the number of cells behind a column of standard deviations
  std::optional<double> step;        ///< the size of a pixel, or the interval between frames
  std::optional<std::size_t> prebleach;
  std::optional<Bounds> range;
  std::optional<Normalised> normalised;
  bool flip = false;
  std::array<std::optional<NuisanceSetting>, nuisance_names.size()> nuisances;
  std::vector<Setting> settings;               ///< the fixed values in `parameters`
  std::vector<FreeKey> free;                   ///< the bounds in `parameters`
  std::map<std::string, std::string> as_toml;  ///< all keys except the name and the file

  [[nodiscard]] const std::optional<NuisanceSetting>& operator[](Nuisance which) const {
    return nuisances.at(std::size_t(which));
  }
  [[nodiscard]] bool names_its_cells() const { return has_cells_in_columns && !columns.empty(); }
  [[nodiscard]] const char* step_key() const { return experiment.is_scan() ? "pixel" : "interval"; }
  [[nodiscard]] const char* example_step() const {
    return experiment.is_scan() ? R"(pixel = "65 nm")" : R"(interval = "0.5 s")";
  }
};

DataKeys read_data_keys(const KeyEntry& table, const Network& network, QuantityReader& quantities);

/// Reads KEY = [LOW, HIGH]. The key starts midway between its bounds.
FreeKey read_free_entry(const KeyEntry& entry, const Network& network, QuantityReader& quantities);

}  // namespace filapol

#pragma once

#include "io/input/data_table.h"
#include "model/fit_input.h"

// From a table as it was exported to a curve that a model can be compared with. docs/data.md says
// what is accepted.

namespace filapol {

/// How a recovery has been normalised already, in the words of easyFRAP.
enum class Normalised { double_normalised, full_scale };

/// What a fit file says about reading a table.
struct Recipe {
  std::string origin;  ///< of its [[data]]
  Experiment experiment;
  std::vector<ColumnName> columns;
  std::optional<ColumnName> background, whole_cell;
  bool has_cells_in_columns = false;
  std::optional<double> replicates;  ///< over which the error column is a standard deviation
  std::optional<double> step;        ///< of a pixel or a frame
  std::optional<std::size_t> prebleach;
  std::optional<Bounds> range;
  std::optional<Normalised> normalised;
  bool flip = false;

  [[nodiscard]] bool names_its_cells() const { return has_cells_in_columns && !columns.empty(); }
  [[nodiscard]] const char* step_key() const { return experiment.is_scan() ? "pixel" : "interval"; }
  [[nodiscard]] const char* example_step() const {
    return experiment.is_scan() ? R"(pixel = "65 nm")" : R"(interval = "0.5 s")";
  }
};

/// Throws InputError, with a file and a line, rather than guess what a column or a unit is.
Measurement read_measurement(const DataTable& table, const Recipe& recipe,
                             QuantityReader& quantities);

bool is_in_percent(const DataTable& table, std::size_t column);

}  // namespace filapol

#pragma once

#include "io/input/data_table.h"
#include "model/fit_problem.h"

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

/// One row of the columns that are used.
struct Reading {
  int line{};
  std::size_t row{};    ///< of the table, from 0
  std::size_t frame{};  ///< the same, but where rows are counted, with the empty ones
  double position{};
  std::vector<double> values;  ///< of each cell, and NaN where one has none
  std::optional<double> error, background, whole_cell;
};

struct Measurement {
  std::vector<int> lines;  ///< of each point
  std::vector<double> position, value, error;
  double error_freedom = std::numeric_limits<double>::infinity();  ///< as in a DataSet
  std::size_t before = 0;          ///< points that precede the bleach
  Bounds gap;                      ///< from the last frame before it, if any, to the first after
  std::size_t skipped = 0;         ///< cells without a value
  std::vector<std::string> steps;  ///< what was done, in sentences
  std::vector<Reading> raw;        ///< as they were read, if they were then normalised
};

/// Throws InputError, with a file and a line, rather than guess what a column or a unit is.
Measurement read_measurement(const DataTable& table, const Recipe& recipe,
                             QuantityReader& quantities);

/// Of the cells that have a value.
double count_of(const Reading& reading);
double mean_of(const Reading& reading);

bool is_in_percent(const DataTable& table, std::size_t column);

}  // namespace filapol

#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "model/fit_problem.h"

// A fit's problem, together with where its data have come from and what was done to them.

namespace filapol {

/// How messages name a table and its rows. A file's rows are known by their line, from 1. The rows
/// of a table that a program has passed are known by their index, from 0, which is then their
/// `line`.
struct TableOrigin {
  /// Stands for the column names of a table in memory, which have no index.
  static constexpr int no_line = -1;

  std::string name;  ///< of the file, or of the argument, such as "data[0]"
  bool is_file = true;

  /// The start of a message: "scan.csv:5", or "data[0], index 4".
  [[nodiscard]] std::string at(int line) const {
    return line == no_line ? name : name + (is_file ? ":" : ", index ") + std::to_string(line);
  }

  /// Rows within a sentence: "line 5", "lines 5 and 8", or "indexes 4, 7 and 9".
  [[nodiscard]] std::string rows(const std::vector<int>& lines) const {
    std::string text = is_file ? "line" : "index";
    if (lines.size() > 1) text += is_file ? "s" : "es";
    for (std::size_t n = 0; n < lines.size(); ++n)
      text += (n == 0 ? " " : n + 1 < lines.size() ? ", " : " and ") + std::to_string(lines[n]);
    return text;
  }
};

/// The numbers that a fit takes from one row of a table.
struct Reading {
  int line{};
  std::size_t row{};    ///< its place among the table's rows, from 0
  std::size_t frame{};  ///< like `row`, but if the rows give the positions, empty ones count too
  double position{};
  std::vector<double> values;  ///< one for each cell, with NaN for a cell that has none
  std::optional<double> error, background, whole_cell;
};

/// The curve that was made from a table, and a record of how it was made.
struct Measurement {
  std::vector<int> lines;  ///< where each point stands in the table
  std::vector<double> position, value, error;
  std::vector<double> time;      ///< of a kymograph, since the bleach
  std::vector<Replicate> cells;  ///< if the values are means over columns
  double error_freedom = std::numeric_limits<double>::infinity();  ///< as in a DataSet
  std::size_t before = 0;          ///< the number of points that precede the bleach
  Bounds gap;                      ///< from the last frame before it, if any, to the first after
  std::size_t skipped = 0;         ///< the number of cells without a value
  std::vector<std::string> steps;  ///< what was done, in sentences
  std::vector<Reading> raw;        ///< the readings before normalisation, for a raw bleach curve
};

/// The number of cells that have a value.
inline double count_of(const Reading& reading) {
  return double(std::ranges::count_if(reading.values, [](double v) { return !std::isnan(v); }));
}

inline double mean_of(const Reading& reading) {
  double sum = 0;
  for (const double value : reading.values) sum += std::isnan(value) ? 0 : value;
  return sum / count_of(reading);
}

struct FitInput {
  FitProblem problem;

  /// Where each data set has come from.
  struct Source {
    std::string file;  ///< as the fit file names it. For a table in memory, it equals `copy`.
    std::string copy;  ///< its name in `files`
    /// The keys of its [[data]], except the name and the file, with their values in TOML.
    std::map<std::string, std::string> keys;
    Measurement measurement;
    TableOrigin table;

    /// Where a point of the measurement stands, as the start of a message.
    [[nodiscard]] std::string origin(std::size_t point) const {
      return table.at(measurement.lines.at(point));
    }
  };
  std::vector<Source> sources;

  /// By name: a fit.toml that needs no base, and the tables that it names.
  std::map<std::string, std::string> files;
};

}  // namespace filapol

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

/// Of the cells that have a value.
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
    std::string file;  ///< as the fit file names it
    std::string copy;  ///< its name in `files`
    std::map<std::string, std::string>
        keys;  ///< all but the name and the file, with their values in TOML
    Measurement measurement;
  };
  std::vector<Source> sources;

  /// By name: a fit.toml that needs no base, and the tables that it names.
  std::map<std::string, std::string> files;
};

}  // namespace filapol

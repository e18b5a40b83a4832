#pragma once

#include <map>

#include "io/input/case_file.h"
#include "io/input/measurement.h"

namespace filapol {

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

/// Reads the tables [fit] and [[data]] of a case, and the data that they name. docs/fitting.md has
/// the keys. Every failure is an InputError with a file and a line.
FitInput load_fit(const Case& problem, QuantityReader& quantities, Warnings& warnings,
                  const InputFiles& files = {});

}  // namespace filapol

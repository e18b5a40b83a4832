#pragma once

#include <map>

#include "io/input/case_file.h"
#include "io/input/measurement.h"

namespace filapol {

/// Reads the tables [fit] and [[data]] of a case, and the data that they name. docs/fitting.md has
/// the keys. Every failure is an InputError with a file and a line.
FitInput load_fit(const Case& problem, QuantityReader& quantities, Warnings& warnings,
                  const InputFiles& files = {});

}  // namespace filapol

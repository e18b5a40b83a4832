#pragma once

#include <span>

#include "io/input/case_file.h"
#include "io/input/value.h"
#include "model/fit_input.h"

// The free keys and the data of a fit. docs/fitting.md has the keys, and docs/data.md the tables.

namespace filapol {

/// Reads the tables [fit] and [[data]] of a case, and the data that they name. Every failure is an
/// InputError with a file and a line.
FitInput load_fit(const Case& problem, QuantityReader& quantities, Warnings& warnings,
                  const InputFiles& files = {});

/// A data set as a program passes it.
struct DataArgument {
  Value table;                 ///< a Table, or the path of a file as a text
  std::vector<Argument> keys;  ///< those of a [[data]], such as "kind" or "parameters.k_MB"
};

/// Like `load_fit`, with the bounds and the data from a program. Messages name `free` or `data[n]`,
/// and the index of a row.
FitInput read_fit(const Case& problem, std::span<const Argument> free,
                  std::span<const DataArgument> data, QuantityReader& quantities,
                  Warnings& warnings);

}  // namespace filapol

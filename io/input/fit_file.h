#pragma once

#include <span>

#include "io/input/case_file.h"
#include "io/input/value.h"
#include "model/fit_input.h"

// The free keys and the data of a fit. docs/fitting.md has the keys, and docs/data.md the tables.

namespace filapol {

/// Reads the `tables_of_a_fit` of a case, and the data that they name. Every failure is an
/// InputError with a file and a line.
FitInput load_fit(const Case& problem, QuantityReader& quantities, Warnings& warnings,
                  const InputFiles& files = {});

/// The same from the copies that the result of a fit keeps.
FitInput reload_fit(const std::map<std::string, std::string>& files, QuantityReader& quantities);

/// A data set as a program passes it.
struct DataArgument {
  Value table;                 ///< a Table, or the path of a file as a text, or a list of either
  std::vector<Argument> keys;  ///< those of a [[data]], such as "kind" or "parameters.k_MB"
};

/// Like `load_fit`, with the bounds and the data from a program. Messages name `free` or `data[n]`,
/// and the index of a row. `more` has entries such as "assumed.u_on" and "conditions.mutant.k_off".
FitInput read_fit(const Case& problem, std::span<const Argument> free,
                  std::span<const Argument> more, std::span<const DataArgument> data,
                  QuantityReader& quantities, Warnings& warnings);

}  // namespace filapol

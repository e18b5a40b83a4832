#pragma once

#include <span>

#include "io/input/data_keys.h"

namespace filapol {

/// Ties the nuisance parameters that are shared: by name, or among the files of one [[data]].
/// `keys` has those of the [[data]] from which each data set has come. Throws InputError.
void share_nuisances(FitProblem& problem, std::span<const DataKeys> keys);

}  // namespace filapol

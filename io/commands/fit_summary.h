#pragma once

#include "io/input/fit_file.h"
#include "io/store/summary.h"
#include "studies/fit.h"

// A fit as its result describes it.

namespace filapol {

/// The key "fit" of the summary.
Json encode_fit(const FitInput& input, const Fit& found);

/// `encoded` is what `encode_fit` has made of it.
Warnings fit_warnings(const FitInput& input, const Fit& found, const Json& encoded);

}  // namespace filapol

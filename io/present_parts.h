#pragma once

#include "io/document.h"
#include "io/summary.h"

// The sections that `present` puts together.

namespace filapol {

/// A unit as people write it, and nothing for a pure number.
std::string pretty_unit(std::string_view unit);

/// The parameters, the dimensionless groups and the length scales.
std::vector<Section> present_parameters(const Json& summary);

/// The observables of `solve` or `exact`.
Section present_steady(const Json& summary);

}  // namespace filapol

#pragma once

#include "model/figure.h"

namespace filapol {

/// A figure as it is stored, for another program to draw. So that it looks as it does here, this
/// adds the `palette`, the range that y or the colours have `shown`, and the `signed_scale` of a
/// map.
std::string figure_json(const Figure& figure);

}  // namespace filapol

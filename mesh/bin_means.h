#pragma once

#include <vector>

#include "model/result.h"

namespace filapol {

/// The solver's profiles as a histogram between the given edges would see them, without errors.
Profiles bin_means(const Profiles& solved, const std::vector<double>& z_edges,
                   const std::vector<double>& s_edges);

}  // namespace filapol

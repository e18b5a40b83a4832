#pragma once

#include <functional>
#include <vector>

namespace filapol {

/// The values of several densities at one position, each over its peak.
using Sampler = std::function<std::vector<double>(double position)>;

/// Halves intervals until a straight line between their ends is good to 4e-4 for every density.
/// That leaves room for a second axis, and for the densities' own errors, within 1e-3.
std::vector<double> nodes_for_straight_lines(const std::vector<double>& nodes,
                                             const Sampler& sample);

}  // namespace filapol

#pragma once

#include <random>
#include <vector>

namespace filapol {

/// The first points of Sobol's sequence in the unit cube, under one random digital shift. Each is
/// then uniformly distributed, and together they stay evenly spread.
std::vector<std::vector<double>> sobol_points(std::size_t dimension, std::size_t count,
                                              std::mt19937_64& random);

}  // namespace filapol

#pragma once

#include <random>
#include <span>

#include "model/fit_problem.h"

namespace filapol {

/// The value below which this share of the standard normal distribution lies.
double normal_quantile(double share);

/// A data set's share of the points less the unknowns. Shared ones are charged in proportion.
double degrees_of_freedom(const FitProblem& problem, std::size_t set);

/// Without errors, a data set adds w · ln(sum of squares) to the deviance. This is the w for which
/// `interval_rise` is then the F test, which allows for the noise being estimated.
double weight_of_logarithm(double degrees_of_freedom);

/// The rise of the deviance that chance exceeds with this probability, if so many more numbers are
/// fitted than the data need.
double chance_gain(std::size_t numbers, double probability);

struct Goodness {
  double chi_square{};
  double degrees_of_freedom{};
  double probability{};  ///< of a χ² at least as large, if the model and the errors are right
  bool has_runs{};       ///< neighbouring residuals are more alike than noise would make them
};

/// Of residuals that are in units of their errors, in order of position. Errors that have finite
/// degrees of freedom make it an F test.
Goodness goodness_of(std::span<const double> residuals, double degrees_of_freedom,
                     double error_freedom);

/// The points that lie far out of the scatter, of all the others and of their own neighbours, the
/// furthest first. That scatter is taken to be at least `least_noise`. Up to a tenth of the points
/// are tested together, so that they cannot mask each other (Rosner 1983, Technometrics 25, 165).
std::vector<std::size_t> outliers_among(std::span<const double> residuals,
                                        double degrees_of_freedom, double least_noise);

/// The first points of Sobol's sequence in the unit cube, under one random digital shift. Each is
/// then uniformly distributed, and together they stay evenly spread.
std::vector<std::vector<double>> sobol_points(std::size_t dimension, std::size_t count,
                                              std::mt19937_64& random);

}  // namespace filapol

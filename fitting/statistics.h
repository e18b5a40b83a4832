#pragma once

#include <random>
#include <span>

#include "model/fit_problem.h"

namespace filapol {

/// The value below which this share of the standard normal distribution lies.
double normal_quantile(double share);

/// The same for Student's t. The degrees of freedom may be infinite, or NaN for the same.
double student_quantile(double share, double degrees_of_freedom);
/// The chance that it lies further from 0 than `t`.
double student_tails(double t, double degrees_of_freedom);
/// The same as the first, for χ² over its degrees of freedom.
double variance_ratio_quantile(double share, double degrees_of_freedom);

/// The points of a data set, less its own unknowns and a proportional share of the common ones.
double degrees_of_freedom(const FitProblem& problem, std::size_t set);

/// Without errors, a data set adds w · ln(sum of squares) to the deviance. This returns the w that
/// makes a rise of `interval_rise` an F test, which allows for the noise being estimated.
double weight_of_logarithm(double degrees_of_freedom);

/// The gain in deviance that so many needless unknowns exceed by chance with this probability.
double chance_gain(std::size_t numbers, double probability);

struct Goodness {
  double chi_square{};
  double degrees_of_freedom{};
  double probability{};  ///< of a χ² at least as large, if the model and the errors are right
  bool has_runs{};       ///< neighbouring residuals are more alike than noise would make them
};

/// The goodness of fit of residuals that are in units of their errors, and in order of position. If
/// `error_freedom` is finite, the errors were estimated, and an F test replaces that of χ².
Goodness goodness_of(std::span<const double> residuals, double degrees_of_freedom,
                     double error_freedom);

/// The chance that curves which scatter round zero have a mean this far from it. The curves may
/// have any shape, since the F test takes its degrees of freedom from their own scatter (Box 1954,
/// Ann. Math. Stat. 25, 290; Shen & Faraway 2004, Statistica Sinica 14, 1239). There must be
/// several.
double chance_of_common_shape(std::vector<std::vector<double>> curves);

/// The SD of the true values behind several estimates (Paule & Mandel 1982, J. Res. NBS 87, 377).
/// It is 0 if their errors explain how they differ.
double scatter_beyond_errors(std::span<const Estimate> estimates);

/// If the values fall into two groups, far more clearly than a normal sample would, this returns
/// the indices of the smaller one.
std::vector<std::size_t> group_apart(std::span<const double> values, double least_deviation);

/// The indices of residuals that stand far out from the scatter of both the whole set and their
/// neighbours, the largest first. That scatter is taken to be at least `least_noise`. Up to a tenth
/// of the points are tested together, so none masks another (Rosner 1983, Technometrics 25, 165).
std::vector<std::size_t> outliers_among(std::span<const double> residuals,
                                        double degrees_of_freedom, double least_noise);

/// The first points of Sobol's sequence in the unit cube, under one random digital shift. Each is
/// then uniformly distributed, and together they stay evenly spread.
std::vector<std::vector<double>> sobol_points(std::size_t dimension, std::size_t count,
                                              std::mt19937_64& random);

}  // namespace filapol

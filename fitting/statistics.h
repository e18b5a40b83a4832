#pragma once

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

struct Goodness {
  double chi_square{};
  double degrees_of_freedom{};
  double probability{};  ///< of a χ² at least as large, if the model and the errors are right
  bool has_runs{};       ///< neighbouring residuals are more alike than noise would make them
};

/// Of residuals that are in units of their errors, in order of position.
Goodness goodness_of(std::span<const double> residuals, double degrees_of_freedom);

}  // namespace filapol

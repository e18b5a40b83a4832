#pragma once

#include "fitting/objective.h"
#include "fitting/statistics.h"
#include "model/result.h"

namespace filapol {

/// A χ² whose probability is below this, or above 1 minus this, is not put down to chance.
inline constexpr double unlikely = 0.01;

/// One data set at the best fit, with the model at full tolerance.
struct FittedCurve {
  Cell cell;
  ByNuisance<double> adjustments{};
  std::vector<double> fitted, errors, residuals;  ///< `errors` may be estimated from the residuals
  Goodness goodness;
  bool is_described{};   ///< χ² is likely or, without errors, the residuals show no runs
  bool is_noise_free{};  ///< its residuals are below the model's tolerance
  bool met{};            ///< the model has met its tolerance
  std::vector<std::size_t> outliers;
  /// How far the model's own error could move the result at worst, in standard errors.
  double model_error{};
  /// Whether the search's coarse meshes err enough to move the result, and finer ones exist.
  bool needs_finer_search{};

  [[nodiscard]] double operator[](Nuisance which) const { return adjustments[which]; }
};

FittedCurve final_curve(const Objective& objective, std::size_t set, const Point& x,
                        double tolerance);

/// The value of each of the objective's predictions, on finer meshes than a search can afford. It
/// is NaN if they cannot be solved. `main` is the steady state of the main specimen.
std::vector<double> predict_precisely(const Objective& objective, const Point& x,
                                      const Result& main);

/// A scan's or a recovery's fitted curve, sampled finely for drawing. A recovery's starts before
/// the bleach.
struct Line {
  std::vector<double> position, value;
};

/// For the first file of a [[data]], as far as any of them reaches. `curves` has all data sets.
Line line_through(const FitProblem& problem, std::size_t set, std::span<const FittedCurve> curves);

}  // namespace filapol

#pragma once

#include "fitting/objective.h"
#include "fitting/statistics.h"

namespace filapol {

/// Below this probability, or above its complement, a χ² is not put down to chance.
inline constexpr double unlikely = 0.01;

/// One data set at the best fit, with the model at full tolerance.
struct FittedCurve {
  Parameters cell;
  std::array<double, nuisance_names.size()> adjustments{};
  std::vector<double> fitted, errors, residuals;  ///< the errors may have been estimated
  Goodness goodness;
  bool is_described{};   ///< by the model, within the errors, or without runs if there are none
  bool is_noise_free{};  ///< its residuals are below the model's tolerance
  bool met{};            ///< that tolerance
  std::vector<std::size_t> outliers;
  /// How far the model's own error could move the result at worst, in standard errors.
  double model_error{};
  /// Whether the smooth model differs enough from this to move the result, and can do better.
  bool needs_finer_search{};

  [[nodiscard]] double operator[](Nuisance which) const {
    return adjustments.at(std::size_t(which));
  }
};

FittedCurve final_curve(const Objective& objective, std::size_t set, const Point& x,
                        double tolerance);

/// What is fitted to a data set, at positions that are close enough for a drawn line. That of a
/// recovery starts before the bleach.
struct Line {
  std::vector<double> position, value;
};

Line line_through(const DataSet& data, const FittedCurve& curve);

}  // namespace filapol

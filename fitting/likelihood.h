#pragma once

#include <deque>

#include "fitting/forward_model.h"
#include "fitting/unknowns.h"

namespace filapol {

/// The observables that a fit predicts for its cell, each with an interval.
std::vector<Observable> predicted_observables(const Network& network);

/// Compares one data set with a curve of the model, in units of its errors.
///
/// A data set with errors adds its χ² to the deviance, −2 ln(likelihood). For one without errors,
/// the noise level is profiled out, which leaves the logarithm of the sum of squares. Residuals are
/// then in units of the model's tolerance, and the noise is taken to be at least that, so that a
/// perfect fit has a finite deviance.
class Likelihood {
 public:
  Likelihood(const Unknowns& unknowns, std::size_t set, double tolerance);

  /// The data's positions less the shift, which is where the model must be evaluated.
  [[nodiscard]] std::vector<double> positions(const Point& x) const;
  /// Turns a curve into the `model` that the functions below take: 1 before a bleach, and the curve
  /// times the mobile fraction after it.
  [[nodiscard]] std::vector<double> as_observed(std::vector<double> curve, const Point& x) const;
  /// Sets the scale and the offset that fit best, as far as they are free and not `held`. This is
  /// variable projection (Golub & Pereyra, 1973). A scale is never negative: a dip is no spot.
  void project(std::span<const double> model, Point& x, std::optional<std::size_t> held = {}) const;
  /// offset + scale × model
  [[nodiscard]] std::vector<double> fitted(std::vector<double> model, const Point& x) const;
  /// (data − fitted) / errors
  [[nodiscard]] std::vector<double> residuals(std::vector<double> model, const Point& x) const;

  [[nodiscard]] double deviance(std::span<const double> residuals) const;
  /// The factor that makes the residuals' sum of squares change like the deviance, to first order.
  [[nodiscard]] double weight(std::span<const double> residuals) const;
  /// The estimated noise in units of `errors`, or 1 if the data set came with errors.
  [[nodiscard]] double noise(std::span<const double> residuals) const;
  [[nodiscard]] const std::vector<double>& errors() const { return errors_; }

 private:
  const Unknowns& unknowns_;
  std::size_t set_;
  const DataSet& data_;
  std::vector<double> errors_;
  double freedom_;
  std::optional<double> logarithm_weight_;
};

/// The forward models of all data sets, with a cache. It throws for a cell that it cannot solve.
class SmoothModel {
 public:
  /// `levels` holds the number of meshes for each data set.
  SmoothModel(const Unknowns& unknowns, std::span<const int> levels);

  /// The curve of one data set. The positions must depend on x alone, since it is the cache's key.
  [[nodiscard]] std::vector<double> curve(std::size_t set, const Point& x,
                                          const std::vector<double>& positions);
  /// The values of `predicted_observables` for the cell of the main data set.
  [[nodiscard]] std::vector<double> predictions(const Point& x);

 private:
  struct CachedCurve {
    Cell cell;
    double blur, shift;
    std::vector<double> curve;
  };

  const Unknowns& unknowns_;
  std::vector<ForwardModel> models_;
  /// The latest curves of each data set. Most columns of a Jacobian change only a few of the sets.
  std::vector<std::deque<CachedCurve>> cache_;
  SmoothLadder ladder_;
  std::optional<CachedCurve> predicted_;
};

}  // namespace filapol

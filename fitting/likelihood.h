#pragma once

#include <span>

#include "fitting/unknowns.h"

namespace filapol {

/// Compares one data set with a curve of the model, in units of its errors.
///
/// A data set with errors adds its χ² to the deviance, −2 ln(likelihood). For one without errors,
/// the noise level is profiled out, which leaves the logarithm of the sum of squares. Residuals are
/// then in units of the model's tolerance, and the noise is taken to be at least that, so that a
/// perfect fit has a finite deviance.
class Likelihood {
 public:
  Likelihood(const Unknowns& unknowns, std::size_t set, double tolerance);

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

/// Data sets that are tied together by the scales and offsets that they share.
std::vector<std::vector<std::size_t>> linear_groups(const Unknowns& unknowns);

/// Sets the scales and offsets of one such group that fit best, as far as they are free and not
/// `held`. This is variable projection (Golub & Pereyra, 1973). A scale is never negative: a dip is
/// no spot. `likelihoods` and `models` have an entry for every data set.
void project(const Unknowns& unknowns, std::span<const std::size_t> group,
             std::span<const Likelihood> likelihoods, std::span<const std::vector<double>> models,
             Point& x, std::optional<std::size_t> held = {});

}  // namespace filapol

#pragma once

#include <deque>

#include "fitting/forward_model.h"
#include "fitting/unknowns.h"

namespace filapol {

/// What a fit says about the cell, beyond its unknowns.
inline constexpr std::array predicted_observables{Observable::polarization, Observable::flux,
                                                  Observable::power, Observable::fraction_membrane,
                                                  Observable::spot_half_width};

/// Compares one data set with a curve of the model, in units of its errors.
///
/// With errors, it adds χ² to the deviance, −2 ln(likelihood). Without, its noise is eliminated,
/// which leaves a logarithm of the sum of squares. The unit is then the model's own tolerance, and
/// the noise is taken to be no less, so that a perfect fit has a finite deviance.
class Likelihood {
 public:
  Likelihood(const Unknowns& unknowns, std::size_t set, double tolerance);

  /// Where the model is looked at.
  [[nodiscard]] std::vector<double> positions(const Point& x) const;
  /// The `model` that the functions below take. It is 1 before a bleach, and after that, only the
  /// mobile fraction of the curve.
  [[nodiscard]] std::vector<double> as_observed(std::vector<double> curve, const Point& x) const;
  /// Sets the scale and the offset that fit best, as far as they are free and not `held`. This is
  /// variable projection (Golub & Pereyra, 1973). A scale is never negative: a dip is no spot.
  void project(std::span<const double> model, Point& x, std::optional<std::size_t> held = {}) const;
  /// offset + scale × model
  [[nodiscard]] std::vector<double> fitted(std::vector<double> model, const Point& x) const;
  /// The data less what is fitted to them.
  [[nodiscard]] std::vector<double> residuals(std::vector<double> model, const Point& x) const;

  [[nodiscard]] double deviance(std::span<const double> residuals) const;
  /// The factor on the residuals with which the deviance changes like their sum of squares.
  [[nodiscard]] double weight(std::span<const double> residuals) const;
  /// The factor on the errors that the residuals ask for: 1 if the errors were given.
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

/// The smooth model of all data sets. Whatever it cannot solve throws.
class SmoothModel {
 public:
  /// With a number of meshes for each data set.
  SmoothModel(const Unknowns& unknowns, std::span<const int> levels);

  /// At these positions, which must follow from x alone.
  [[nodiscard]] std::vector<double> curve(std::size_t set, const Point& x,
                                          const std::vector<double>& positions);
  /// Of `predicted_observables`, for the cell of the main data set.
  [[nodiscard]] std::vector<double> predictions(const Point& x);

 private:
  struct Seen {
    Parameters cell;
    double blur, shift;
    std::vector<double> curve;
  };

  const Unknowns& unknowns_;
  std::vector<ForwardModel> probes_;
  /// The latest of each data set, since most columns of a Jacobian leave most of them as they are.
  std::vector<std::deque<Seen>> seen_;
  SmoothLadder ladder_;
  std::optional<Seen> predicted_;
};

}  // namespace filapol

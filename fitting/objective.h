#pragma once

#include <Eigen/Core>

#include "fitting/likelihood.h"
#include "fitting/smooth_model.h"
#include "model/errors.h"

namespace filapol {

/// Something that has a profile likelihood: an unknown, a combination of several, or a prediction.
struct Quantity {
  std::vector<std::pair<std::size_t, int>> terms;  ///< unknowns, and the factor on each coordinate
  std::optional<std::size_t> prediction;           ///< or else one of `predictions_of`
  Coordinate coordinate;

  [[nodiscard]] std::optional<std::size_t> unknown() const {
    return terms.size() == 1 ? std::optional(terms[0].first) : std::nullopt;
  }
  /// The quantity's coordinate at a point.
  [[nodiscard]] double at(const Point& x, std::span<const double> predictions) const;
};

/// One run of the optimiser, optionally with a quantity constrained to a target. A single unknown
/// is held there. Any other quantity is drawn toward it by one more residual, (quantity − target) /
/// slack, and wherever it ends is a point of its profile (Kreutz, Raue & Timmer, 2012).
struct Trial {
  /// The run starts from the first guess with a cost below `good_enough`, or else from the best.
  std::vector<Point> guesses;
  double good_enough = -std::numeric_limits<double>::infinity();
  double tolerance{};  ///< of the deviance
  std::optional<Quantity> quantity;
  double target{}, slack{};
  /// What the result is to say of the point at which the run ends.
  enum class Detail { none, predictions, errors } detail = Detail::predictions;
};

/// Where a trial has ended.
struct TrialResult {
  double deviance = std::numeric_limits<double>::quiet_NaN();  ///< NaN if no guess can be solved
  bool converged = false;
  FailedPoints failed;  ///< the points on the way that could not be solved
  Point x;
  /// For each key on a bound, how fast the cost would fall if the bound were moved outward.
  std::vector<double> bound_multipliers;
  std::vector<double> predictions;
  /// The standard error of each coordinate, and data − model at each point.
  std::vector<double> errors, misses;
  FILAPOL_FIELDS(deviance, converged, failed, x, bound_multipliers, predictions, if_set(errors),
                 if_set(misses))
};

/// A fit to first order about a point. It has a row for each point of each data set, and then one
/// for each assumed key. All are in units of their errors, which may have been estimated.
struct LinearisedFit {
  /// Added to the diagonal of JᵀJ, it gives an undetermined unknown an error of 30.
  static constexpr double ridge = 1e-3;

  Eigen::VectorXd residual;  ///< data − model
  Eigen::VectorXd errors;    ///< of the points
  Eigen::MatrixXd jacobian;
  Eigen::MatrixXd prediction_slopes;     ///< ∂ prediction / ∂ unknown, or NaN
  std::vector<Eigen::Index> first_rows;  ///< of each data set, and of the assumed keys

  [[nodiscard]] auto rows_of(std::size_t set) const {
    return Eigen::seq(first_rows[set], first_rows[set + 1] - 1);
  }
};

/// (`information` + the ridge)⁻¹
Eigen::MatrixXd inverse_with_ridge(Eigen::MatrixXd information);

/// The Jacobian by central or one-sided differences within the bounds. A side that cannot be solved
/// or is not finite is left out. An entry with neither side is NaN. If a whole column is, this
/// throws Unsolvable.
Eigen::MatrixXd jacobian_of(const std::function<Eigen::VectorXd(const Point&)>& function,
                            const Eigen::VectorXd& value, const Unknowns& unknowns, const Point& x,
                            std::span<const std::size_t> columns, bool both_sides);

/// The objective of a fit: the deviance of all data sets from their forward models. No call uses a
/// solution of an earlier one, so results do not depend on the process or on the order of calls.
class Objective {
 public:
  /// `tolerance` is that of the model's curves. `levels` defaults to `fewest_smooth_levels`, and
  /// the predictions to those of the problem.
  Objective(const Unknowns& unknowns, double tolerance, std::vector<int> levels = {},
            std::optional<std::vector<Prediction>> predictions = {});

  [[nodiscard]] const Unknowns& unknowns() const { return unknowns_; }
  [[nodiscard]] const Likelihood& likelihood(std::size_t set) const { return likelihoods_.at(set); }
  /// The number of meshes for each data set.
  [[nodiscard]] const std::vector<int>& levels() const { return levels_; }
  void add_level(std::size_t set) { ++levels_.at(set); }

  /// Takes note that the errors of the problem's data have changed.
  void reweigh();
  [[nodiscard]] const std::vector<Prediction>& predictions() const { return predictions_; }

  [[nodiscard]] double deviance(const Point& x) const;
  /// The same with the scales and offsets that fit best. NaN if the point cannot be solved.
  [[nodiscard]] double projected_deviance(const Point& x) const;
  /// The value of each prediction, or NaN.
  [[nodiscard]] std::vector<double> predict(const Point& x) const;
  /// For each data set, (data − model) over its `errors`.
  [[nodiscard]] std::vector<std::vector<double>> residuals(const Point& x) const;
  [[nodiscard]] TrialResult descend(const Trial& trial) const;
  /// By central differences in all unknowns, or else by one-sided ones in some `columns`. Throws
  /// Unsolvable if the model has no derivative there.
  [[nodiscard]] LinearisedFit linearise(const Point& x, bool with_predictions,
                                        std::span<const std::size_t> columns = {}) const;

 private:
  class Descent;
  struct Misfit;

  /// With `projects`, the scales and offsets, but for the unknown `held`, are set to fit best.
  [[nodiscard]] Misfit misfit_at(SmoothModel& model, Point x, bool projects = false,
                                 std::optional<std::size_t> held = {}) const;

  const Unknowns& unknowns_;
  double tolerance_;
  std::vector<Prediction> predictions_;
  std::vector<std::vector<std::size_t>> linear_groups_;
  std::vector<Likelihood> likelihoods_;
  std::vector<int> levels_;
};

}  // namespace filapol

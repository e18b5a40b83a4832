#pragma once

#include <Eigen/Core>

#include "fitting/likelihood.h"
#include "model/errors.h"

namespace filapol {

/// Something that has a profile likelihood: an unknown, a combination of several, or a prediction.
struct Quantity {
  std::vector<std::pair<std::size_t, int>> terms;  ///< unknowns, and the factor on each coordinate
  std::optional<std::size_t> prediction;           ///< or else one of `predicted_observables`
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
  FILAPOL_FIELDS(deviance, converged, failed, x, bound_multipliers, predictions)
};

/// The covariance of the unknowns in their coordinates, from the Jacobian at the best fit.
struct Covariance {
  std::vector<std::vector<double>> matrix;
  std::vector<std::vector<double>> prediction_slopes;  ///< ∂ prediction / ∂ unknown, or NaN

  /// The standard error of a quantity, and how the unknowns move along its profile.
  [[nodiscard]] std::pair<double, Point> along(const Quantity& quantity,
                                               const TrialResult& best) const;
  /// The same for any function with this gradient.
  [[nodiscard]] std::pair<double, Point> along(const Point& gradient) const;
  [[nodiscard]] std::vector<std::vector<double>> correlations() const;
};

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
  /// `tolerance` is that of the model's curves. `levels` defaults to `fewest_smooth_levels`.
  Objective(const Unknowns& unknowns, double tolerance, std::vector<int> levels = {});

  [[nodiscard]] const Unknowns& unknowns() const { return unknowns_; }
  [[nodiscard]] const Likelihood& likelihood(std::size_t set) const { return likelihoods_.at(set); }
  /// The number of meshes for each data set.
  [[nodiscard]] const std::vector<int>& levels() const { return levels_; }
  void add_level(std::size_t set) { ++levels_.at(set); }

  [[nodiscard]] double deviance(const Point& x) const;
  [[nodiscard]] TrialResult descend(const Trial& trial) const;
  /// Throws Unsolvable if the model has no derivative there.
  [[nodiscard]] Covariance covariance(const Point& x) const;

 private:
  const Unknowns& unknowns_;
  std::vector<Likelihood> likelihoods_;
  std::vector<int> levels_;
};

}  // namespace filapol

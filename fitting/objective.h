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
  /// Its coordinate.
  [[nodiscard]] double at(const Point& x, std::span<const double> predictions) const;
};

/// One run of the optimiser. An unknown is held at its target. Any other quantity is drawn toward
/// it by one more residual, (quantity − target) / slack. Wherever it then ends, that is a point of
/// its profile (Kreutz, Raue & Timmer, 2012).
struct Trial {
  std::vector<Point> guesses;  ///< it starts from the first that is `good_enough`, or else the best
  double good_enough = -std::numeric_limits<double>::infinity();
  double tolerance{};  ///< of the deviance
  std::optional<Quantity> quantity;
  double target{}, slack{};
};

/// Where a trial has ended.
struct TrialResult {
  double deviance = std::numeric_limits<double>::quiet_NaN();  ///< NaN if no guess can be solved
  bool converged = false;
  FailedPoints failed;  ///< on the way
  Point x;
  /// For each key on a bound: how fast the cost would fall if that gave way.
  std::vector<double> bound_multipliers;
  std::vector<double> predictions;
};

/// The errors of the unknowns in their coordinates, to first order.
struct Covariance {
  std::vector<std::vector<double>> matrix;
  std::vector<std::vector<double>> prediction_slopes;  ///< by unknown; NaN if there is none

  /// The standard error of a quantity, and how the unknowns move along its profile.
  [[nodiscard]] std::pair<double, Point> along(const Quantity& quantity,
                                               const TrialResult& best) const;
  /// The same for any function with this gradient.
  [[nodiscard]] std::pair<double, Point> along(const Point& gradient) const;
  [[nodiscard]] std::vector<std::vector<double>> correlations() const;
};

/// By finite differences within the bounds, to both sides or else to one. A side that cannot be
/// solved, or is not finite, is left out. An entry without any side is NaN, and if a whole column
/// is, this throws Unsolvable.
Eigen::MatrixXd jacobian_of(const std::function<Eigen::VectorXd(const Point&)>& function,
                            const Eigen::VectorXd& value, const Unknowns& unknowns, const Point& x,
                            std::span<const std::size_t> columns, bool both_sides);

/// All data sets against the smooth model. Each call starts from nothing, so that no result depends
/// on who computes it, or after what.
class Objective {
 public:
  /// `tolerance` is that of the model's curves. Without `levels`, each data set has the fewest.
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

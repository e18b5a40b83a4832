#pragma once

#include <Eigen/Core>

#include "fitting/differences.h"
#include "fitting/frozen_data.h"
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
  /// The run tries first with these data sets frozen.
  std::optional<FrozenData> frozen;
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
  std::vector<double> deviances;         ///< of each data set

  [[nodiscard]] auto rows_of(std::size_t set) const {
    return Eigen::seq(first_rows[set], first_rows[set + 1] - 1);
  }
};

/// (`information` + the ridge)⁻¹
Eigen::MatrixXd inverse_with_ridge(Eigen::MatrixXd information);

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
  /// The data sets whose residuals depend on an unknown, once scales and offsets have been fitted.
  [[nodiscard]] const FitProblem::Sets& sets_of(std::size_t unknown) const {
    return sets_of_unknowns_.at(unknown);
  }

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

  /// The residuals at a point. Each data set has a block of rows, which is empty if it is left out.
  struct Misfit {
    Point x;  ///< with the projected scales and offsets
    std::vector<std::vector<double>> blocks;
    std::vector<double> others;  ///< those of the assumed keys, and any more
    double deviance = 0;

    /// The blocks, then the others, and then some more.
    [[nodiscard]] Eigen::VectorXd stacked(std::span<const double> more = {}) const;
    /// For so many such rows, a number that each block has, and 1 after the blocks.
    [[nodiscard]] Eigen::VectorXd by_row(
        Eigen::Index rows,
        const std::function<double(std::size_t set, const std::vector<double>& block)>& of_block)
        const;
  };

  /// Of some data sets. With `projects`, the scales and offsets, but for the unknown `held`, are
  /// set to fit best.
  [[nodiscard]] Misfit misfit_at(SmoothModel& model, Point x, const FitProblem::Sets& sets,
                                 Fidelity fidelity = Fidelity::full, bool projects = false,
                                 std::optional<std::size_t> held = {}) const;
  [[nodiscard]] Misfit misfit_at(SmoothModel& model, const Point& x) const {
    return misfit_at(model, x, unknowns_.problem().all_sets());
  }
  /// Of so many stacked rows. Those after the blocks may depend on any key, and on the nuisance
  /// parameters of the `watched` data sets and of those that are frozen.
  [[nodiscard]] Sparsity sparsity(const Misfit& misfit, Eigen::Index rows,
                                  FitProblem::Sets watched) const;
  /// The data sets whose nuisance parameters some predictions depend on.
  [[nodiscard]] static FitProblem::Sets sets_behind(std::span<const Prediction> predictions);

  const Unknowns& unknowns_;
  double tolerance_;
  std::vector<Prediction> predictions_;
  std::vector<std::vector<std::size_t>> linear_groups_;
  std::vector<FitProblem::Sets> sets_of_unknowns_;
  std::vector<Likelihood> likelihoods_;
  std::vector<int> levels_;
};

}  // namespace filapol

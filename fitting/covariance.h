#pragma once

#include "fitting/objective.h"

// How uncertain the unknowns of a fit are, to first order, if its cells differ from each other.
//
// The deviance takes all points as independent, which gives the covariance C = (JᵀJ)⁻¹. But a cell
// with other rates moves all its points together. So where a data set has several cells, its part
// of C is replaced by the scatter of their pulls on the fit, C Jᵀ(a cell's residuals): the cluster
// sandwich of Liang & Zeger (1986, Biometrika 73, 13). A profile likelihood is then divided by the
// factor that makes its interval that of Student's t (Chandler & Bate 2007, Biometrika 94, 167).
//
// Data sets of one condition that have the same number of cells are paired cell by cell. That is
// needed if they are the same cells, and only costs degrees of freedom if they are not.

namespace filapol {

/// Of one function of the unknowns.
struct FirstOrder {
  double error{};  ///< its standard error
  /// The factor on `interval_rise` at which its interval ends. Without several cells, it is 1.
  double inflation = 1;
  double step{};  ///< the change at which the deviance has risen by `inflation`
  Point tangent;  ///< how the unknowns move along its profile
  /// For each unknown, the share of the variance that comes from what is assumed of it.
  std::vector<double> assumed_shares;
};

class Covariance {
 public:
  /// The part that comes from data whose variance is estimated from themselves.
  struct Part {
    Eigen::MatrixXd nominal;  ///< what the deviance implies
    Eigen::MatrixXd actual;   ///< the same, or else from the scatter between cells
    Eigen::MatrixXd noise;    ///< what the noise within the cells would give by itself
    double freedom{};
  };

  Covariance() = default;
  Covariance(const Unknowns& unknowns, LinearisedFit local);

  [[nodiscard]] const LinearisedFit& local() const { return local_; }
  /// C
  [[nodiscard]] const Eigen::MatrixXd& nominal() const { return nominal_; }
  /// One for each group of paired cells.
  [[nodiscard]] const std::vector<Part>& of_cells() const { return of_cells_; }

  /// The gradient of a quantity's coordinate.
  [[nodiscard]] Eigen::VectorXd gradient(const Quantity& quantity, const TrialResult& best) const;
  [[nodiscard]] FirstOrder along(const Eigen::VectorXd& gradient) const;
  [[nodiscard]] FirstOrder along(const Quantity& quantity, const TrialResult& best) const {
    return along(gradient(quantity, best));
  }
  [[nodiscard]] std::vector<std::vector<double>> correlations() const;

  /// For the first data set of a [[data]] with several cells: the chance that they would pull as
  /// hard toward other values of the keys as they do, if they scattered round the fit.
  [[nodiscard]] double chance_of_pull(std::size_t set) const { return chances_.at(set); }

 private:
  LinearisedFit local_;
  Eigen::MatrixXd nominal_;
  Eigen::VectorXd prior_weights_;  ///< 1 / variance for an assumed key, and otherwise 0
  std::vector<Part> of_cells_;
  std::vector<double> chances_;
};

}  // namespace filapol

#pragma once

#include "fitting/findings.h"

namespace filapol {

/// How a fit would move if the numbers that it takes as exact had other values, to first order. The
/// unknowns follow, so a guess that they can make up for changes them, and not the curves.
class Guesses {
 public:
  /// If the model has no derivative by one of those keys, nothing is said of any.
  Guesses(const Objective& objective, const Covariance& covariance, const TrialResult& best,
          double tolerance);

  /// Fills in what a determined finding `rests_on`: the keys that would move it by a quarter or
  /// more, if they were ten times off.
  void explain(Finding& finding) const;

 private:
  void differentiate(const Objective& objective, double tolerance, bool with_inline_numbers);

  const Covariance& covariance_;
  const TrialResult& best_;
  std::vector<std::string> keys_;
  // A column for the logarithm of each key.
  Eigen::MatrixXd of_unknowns_;     ///< how the unknowns follow
  Eigen::MatrixXd of_predictions_;  ///< how the predictions would move if they did not
};

}  // namespace filapol

#pragma once

#include <span>
#include <vector>

#include "model/result.h"

// From the tallies of independent walkers to estimates with standard errors. Correlation in time
// stays within a walker, so the scatter between walkers accounts for all of it.

namespace filapol {

/// A mean over walkers with control variates: the intercept of a regression on quantities whose
/// mean is known to be zero.
class ControlledMean {
 public:
  /// Each control has one value per walker. With none, this is the plain mean.
  ControlledMean(std::size_t walkers, const std::vector<std::vector<double>>& controls);

  /// The mean of all values, followed by the mean without each walker in turn.
  [[nodiscard]] std::vector<double> replicates(std::vector<double> values) const;

  /// The factor by which a jackknife over those overstates the error, since each walker that is
  /// left out also moves the regression (MacKinnon & White, 1985).
  [[nodiscard]] double overstatement() const;

 private:
  void remove_basis_from(std::vector<double>& values) const;

  std::vector<std::vector<double>> basis_;  ///< orthonormal: of the controls, then of a constant
  std::vector<double> weights_;
  std::vector<double> influence_;  ///< the effect of each walker's residual on the mean
};

/// Shifts all replicates by the jackknife's estimate of their bias (Quenouille, 1956). A regression
/// on controls has one, of the order of their number over that of the walkers.
std::vector<double> without_bias(std::vector<double> replicates);

/// The jackknife estimate, from `replicates` or from any smooth function of them.
Estimate jackknife(std::span<const double> replicates);

/// The tallies of all walkers, one row each.
class Sample {
 public:
  Sample(std::vector<double> rows, std::size_t walkers);

  /// The plain sum of an entry over the walkers.
  [[nodiscard]] double total(int entry) const;

  [[nodiscard]] Estimates observables(const Parameters& p) const;

  /// The densities in each bin. The rows must include the bins' tallies.
  [[nodiscard]] Profiles histograms(const Parameters& p, int bins) const;

 private:
  [[nodiscard]] std::vector<double> column(int entry) const;
  [[nodiscard]] ControlledMean controlled_mean() const;

  std::vector<double> rows_;
  std::size_t walkers_;
};

}  // namespace filapol

#pragma once

#include <functional>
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

/// A control variate: for each walker, a sum whose mean is exactly zero.
struct Control {
  std::vector<double> values;
  double events{};  ///< of the reaction that must be frequent for it to be near Gaussian

  /// Whether it has been sampled so well that a regression on it causes no bias.
  [[nodiscard]] bool is_usable() const;
};

/// The tallies of all walkers, one row each.
class Sample {
 public:
  Sample(std::vector<double> rows, std::size_t walkers);

  [[nodiscard]] std::size_t walkers() const { return walkers_; }
  [[nodiscard]] std::vector<double> column(int entry) const;

  /// The plain sum of an entry over the walkers.
  [[nodiscard]] double total(int entry) const;

  /// What `observe` makes of the means of the first `entries`, with the usable controls.
  [[nodiscard]] Estimates estimates(
      int entries, const std::vector<Control>& controls,
      const std::function<Values(std::span<const double>)>& observe) const;

 private:
  std::vector<double> rows_;
  std::size_t walkers_;
};

/// Turns the time spent in bins into densities. No control variates are used, since they could make
/// a rarely visited bin negative.
class Histogram {
 public:
  struct Part {
    int entry{};
    double weight{};
  };

  /// The sample must outlive it. The given entries add up to all the time.
  Histogram(const Sample& sample, const std::vector<int>& times);

  /// Appends the weighted sum of some entries, over all the time and over `size`.
  void append(Field& field, const std::vector<Part>& parts, double size) const;

 private:
  const Sample* sample_;
  ControlledMean mean_;
  std::vector<double> time_;
};

std::vector<double> bin_edges(double from, double to, int bins);

}  // namespace filapol

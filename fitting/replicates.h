#pragma once

#include "fitting/covariance.h"

// Data sets that have several cells: how they are weighted, and what each cell says by itself.

namespace filapol {

/// The files of a [[data]] miss a common curve by their noise, and also by how their cells differ.
/// So their errors only weigh the points against each other. This rescales them, so that χ² is what
/// is expected for the `residuals` of each data set. It returns whether any has changed by much.
bool weigh_files(FitProblem& problem, std::span<const std::vector<double>> residuals,
                 double tolerance);

/// One cell as a fit of its own, which starts from the common one. Its nuisance parameters are free
/// if they are in that. So are as many of its keys as one cell determines, and the others are held.
struct OwnFit {
  std::size_t set{};
  std::string name;
  FitProblem problem;
  TrialResult result;

  [[nodiscard]] bool has_succeeded() const { return !result.errors.empty(); }
  /// Of each of its unknowns. The error is NaN for one that the cell does not determine.
  [[nodiscard]] std::vector<Estimate> estimates() const;
};

/// Those of one [[data]], without their results. A cell with too few points has no data.
std::vector<OwnFit> own_fits(const Unknowns& unknowns, const FitProblem::Sets& sets, const Point& x,
                             const LinearisedFit& local);

/// What the own fits of a [[data]] leave undescribed.
struct OwnResiduals {
  /// That they would have so much in common if the model were right. NaN if too few have succeeded.
  double chance = NAN;
  bool has_runs{};  ///< within the cells, so that these differ by more than their unknowns
};

OwnResiduals judge_own_fits(std::span<const OwnFit> fits, double tolerance);

}  // namespace filapol

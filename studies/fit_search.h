#pragma once

#include "fitting/final_curves.h"
#include "fitting/findings.h"
#include "fitting/recovery.h"
#include "fitting/replicates.h"
#include "solver/steady/steady.h"
#include "studies/fit.h"

namespace filapol {

/// How the search went.
struct SearchRecord {
  std::vector<double> start_rises;  ///< of each end above the best fit; NaN for a failure
  int agreeing{};                   ///< starts that have reached it
  double gain_by_profiling{};  ///< by which a profile has found a lower deviance than any start
  FailedPoints failed;
  bool converged{};
};

/// What the cells of a [[data]] say by themselves.
struct CellFindings {
  std::vector<OwnFit> fits;
  OwnResiduals residuals;
  double chance_of_pull{};  ///< as Covariance has it
};

struct Fit {
  FitProblem problem;  ///< as it was asked, but with any mobile fractions that the data need
  Cell cell;           ///< of the main specimen
  std::optional<SteadyState> steady;  ///< of that cell
  std::vector<Cell> conditions;
  std::vector<FittedCurve> curves;
  std::map<std::size_t, CellFindings> cells;           ///< by the first data set of their [[data]]
  std::map<std::size_t, RecoveryMeasures> recoveries;  ///< by data set
  /// Data sets that are taken as fully mobile, but cannot rule out a notable immobile fraction.
  std::vector<std::size_t> maybe_immobile;
  std::vector<std::size_t> reversed_scans;  ///< data sets that fit far better from their other end
  std::vector<Finding> singles;             ///< for each unknown; no interval if it is of one file
  std::vector<Finding> combinations;        ///< those that are determined
  std::vector<Finding> predictions;
  std::vector<std::vector<double>> correlations;
  SearchRecord search;
};

/// Multistart least squares, with intervals from profile likelihoods (Raue et al., 2009); see
/// docs/fitting.md. No result depends on the number of cores or ranks. Collective.
Fit find_fit(const FitRequest& request, Context& context);

/// Adds what each cell says by itself to the entry of its data set, and judges the model by that.
void describe_cells(FittedData& entry, const CellFindings& cells);

/// What the report says of it, and what it warns of.
FitSummary describe_fit(const FitInput& input, const Fit& found);
Warnings fit_warnings(const FitInput& input, const Fit& found, const FitSummary& summary);

}  // namespace filapol

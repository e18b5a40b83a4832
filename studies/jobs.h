#pragma once

#include <variant>

#include "fitting/objective.h"
#include "fitting/optimum.h"
#include "studies/report.h"
#include "studies/target.h"

// The pieces into which studies cut their work. Each holds all that it needs, so that any process
// can perform it, with the same result. Its `perform` stands beside its study.

namespace filapol {

struct SweepJob {
  Specification base;
  std::vector<Setting> settings;
  bool exact{};
  std::optional<double> tolerance;
  ScanRequest scans;
  std::optional<Target> target;
  bool sensitivity{};
};

/// One call of an OptimumSearch, or the plain solve of the cell that it has found.
struct OptimumJob {
  enum class Stage { screen, explore, refine, solve };
  Stage stage{};
  TradeOff problem;
  Point x;
  std::optional<double> tolerance;
};

/// One run of a fit's optimiser.
struct TrialJob {
  FitProblem problem;
  double tolerance{};
  std::vector<int> levels;
  Trial trial;
};

/// The curves of a sample, for the bands.
struct BandRequest {
  ScanRequest scans;
  bool ends_with_filament = false;  ///< or else its scan runs on beyond it
  Experiment bleach{Measured::recovery};
  std::vector<double> times;  ///< of that recovery, if one is wanted
};

/// A draw from a fit, which gives a sample's base.
struct FitDraw {
  FitProblem problem;
  Point x;
  std::optional<Trial> trial;  ///< if it still has to be fitted to the problem's data
  double tolerance{};          ///< of that fit
  Specimen specimen;
  std::vector<std::string> keys;        ///< those that the point lists as varied
  std::optional<std::size_t> bleached;  ///< the data set whose mobile fraction a recovery has
};

struct SampleJob {
  Specification base;
  std::vector<Setting> settings;
  double tolerance{};
  BandRequest bands;
  std::optional<FitDraw> draw;
};

using Job = std::variant<SweepJob, SampleJob, OptimumJob, TrialJob>;

/// A job fills in the one answer that belongs to its kind, or none if it fails.
struct JobResult {
  std::optional<PointReport> point;
  std::optional<std::vector<double>> screened;
  std::optional<Candidate> explored;
  std::optional<Optimum> refined;
  std::optional<TrialResult> trial;
  /// Why a cell could not be solved: the job's own, or the first such that its search has met.
  std::string unsolvable;
  FILAPOL_FIELDS(point, screened, explored, refined, trial, if_set(unsolvable))

  /// Why the job was lost through no fault of its cell, as to a dead worker. It can be tried again.
  std::string lost;
  std::vector<double> band_densities;  ///< of a SampleJob
  std::optional<Cell> cell;            ///< of a job for one point, if it is admissible

  /// The point, which says why if it has failed or was lost.
  [[nodiscard]] PointReport take_point();
};

void perform(const SweepJob& job, JobResult& result);
void perform(const SampleJob& job, JobResult& result);
void perform(const OptimumJob& job, JobResult& result);
void perform(const TrialJob& job, JobResult& result);

}  // namespace filapol

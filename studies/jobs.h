#pragma once

#include <variant>

#include "fitting/objective.h"
#include "model/trade_off.h"
#include "studies/points.h"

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

struct SampleJob {
  Specification base;
  std::vector<Setting> settings;
  double tolerance{};
  ScanRequest sketch;  ///< where its densities are wanted, roughly
};

/// One call of an OptimumSearch, or the plain solve of the cell that it has found.
struct OptimumJob {
  enum class Stage { glance, explore, refine, solve };

  Stage stage{};
  TradeOff problem;
  Point x;
  std::optional<double> tolerance;
};

struct DescentJob {
  FitProblem problem;
  double tolerance{};
  std::vector<int> levels;
  Trial trial;
};

using Job = std::variant<SweepJob, SampleJob, OptimumJob, DescentJob>;

/// A job fills in its numbers or its point. If it fails, it has no numbers, and the point is marked
/// with the reason.
struct JobResult {
  std::vector<double> numbers;
  SweepPoint point;
  /// Why a cell could not be solved: the job's own, or the first such that its search has met.
  std::string unsolvable;
  /// Why the job was lost through no fault of its cell, as to a dead worker. It can be tried again.
  std::string lost;
};

void perform(const SweepJob& job, JobResult& result);
void perform(const SampleJob& job, JobResult& result);
void perform(const OptimumJob& job, JobResult& result);
void perform(const DescentJob& job, JobResult& result);

}  // namespace filapol

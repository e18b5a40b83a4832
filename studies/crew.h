#pragma once

#include "solver/runtime/communicator.h"
#include "solver/runtime/workers.h"
#include "studies/base/monitor.h"
#include "studies/jobs.h"

namespace filapol {

/// Makes job n. Other threads call it too.
using JobList = std::function<Job(std::size_t n)>;

/// All the cores of all the processes, for as long as one study lasts.
class Crew {
 public:
  Crew(const WorkerPlan& plan, const Communicator& processes, Monitor& monitor);

  [[nodiscard]] std::size_t cores() const { return cores_here_ * processes_.part().count; }

  /// Performs `count` jobs from `first` on, and gives all results to all processes. Collective.
  std::vector<JobResult> perform_all(std::size_t first, std::size_t count, const JobList& job);

  /// Hands over the points of `count` jobs. A resumed run does only those that are missing or were
  /// lost. Collective.
  void solve_in_batches(std::size_t count, const JobList& job, const TakePoints& take);

 private:
  Communicator processes_;
  Monitor& monitor_;
  std::size_t cores_here_;
  Workers workers_;
};

/// What the command of a WorkerPlan does with the words that follow it.
void serve_as_worker(const std::vector<std::string>& solver_options);

}  // namespace filapol

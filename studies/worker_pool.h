#pragma once

#include "solver/runtime/workers.h"
#include "studies/context.h"
#include "studies/jobs.h"

namespace filapol {

/// Makes job n. Other threads call it too.
using JobList = std::function<Job(std::size_t n)>;

/// All the cores of all the processes, for as long as one study lasts. Its work is collective.
class WorkerPool {
 public:
  /// With so many cores for each process, or by default with all.
  WorkerPool(std::optional<int> cores, Context& context);

  [[nodiscard]] std::size_t cores() const { return cores_here_ * context_.processes.part().count; }

  /// Performs `count` jobs from `first` on, and gives all results to all processes.
  std::vector<JobResult> perform_all(std::size_t first, std::size_t count, const JobList& job);

  /// Performs `count` jobs that each give a point, in batches between which the study may pause.
  /// `complete` sees each point before the context keeps it. A resumed run does only the jobs that
  /// are missing or were lost.
  PointList solve_points(std::size_t count, const JobList& job,
                         const std::function<void(std::size_t, PointReport&)>& complete);

 private:
  Context& context_;
  std::size_t cores_here_;
  Workers workers_;
};

/// What the `worker_command` of a context does with the words that follow it.
void serve_as_worker(const std::vector<std::string>& solver_options);

}  // namespace filapol

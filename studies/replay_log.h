#pragma once

#include "studies/checkpoint.h"
#include "studies/worker_pool.h"

namespace filapol {

/// Makes a study resumable whose jobs depend on each other. The checkpoint is a log of their
/// results. A resumed study runs again from its beginning, and gets its results from the log for as
/// long as it asks for the same jobs. Its work is collective.
///
/// A lost job stops the study with std::runtime_error, after the log has been saved, since going on
/// without that job would change the result.
class ReplayLog {
 public:
  /// Takes up the context's checkpoint, if it has one.
  ReplayLog(std::optional<int> cores, Context& context);

  /// `digests` tell each job from any other that the study could ask for at this stage. `progress`
  /// hears how many are done.
  std::vector<JobResult> perform(std::span<const std::uint32_t> digests, const JobList& job,
                                 const std::function<void(std::size_t)>& progress);

  /// For jobs whose results need not be kept.
  std::vector<JobResult> perform_unlogged(std::size_t count, const JobList& job);

 private:
  void require_not_lost(const JobResult& result);

  Context& context_;
  WorkerPool pool_;
  ReplayCheckpoint log_;
  std::size_t replayed_ = 0;
};

}  // namespace filapol

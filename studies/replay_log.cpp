#include "studies/replay_log.h"

#include <fmt/format.h>

namespace filapol {
namespace {

/// One number that any change to the numerical methods would move, or infinity for a failure.
double fingerprint(const JobResult& result) {
  return std::fmin(result.trial      ? result.trial->deviance
                   : result.explored ? result.explored->cost
                   : result.screened ? result.screened->at(0)
                                     : NAN,
                   INFINITY);
}

}  // namespace

ReplayLog::ReplayLog(std::optional<int> cores, Context& context)
    : context_(context),
      pool_(cores, context),
      log_(resumed<ReplayCheckpoint>(context).value_or(ReplayCheckpoint{})) {}

void ReplayLog::require_not_lost(const JobResult& result) {
  if (result.lost.empty()) return;
  throw std::runtime_error(fmt::format("a job was lost, and there is no result without it: {} {}",
                                       result.lost, context_.keep_for_retry([&] { return log_; })));
}

std::vector<JobResult> ReplayLog::perform_unlogged(std::size_t count, const JobList& job) {
  std::vector<JobResult> results = pool_.perform_all(0, count, job);
  for (const JobResult& result : results) require_not_lost(result);
  return results;
}

std::vector<JobResult> ReplayLog::perform(std::span<const std::uint32_t> digests,
                                          const JobList& job,
                                          const std::function<void(std::size_t)>& progress) {
  std::vector<ReplayCheckpoint::Entry>& entries = log_.entries;
  // Another release may have computed other results, from other meshes or weights, and those must
  // not be mixed with ours. So the first job is done again.
  if (replayed_ == 0 && !entries.empty() && !digests.empty() &&
      fingerprint(perform_unlogged(1, job)[0]) != fingerprint(entries[0].result))
    entries.clear();

  std::vector<JobResult> results;
  while (results.size() < digests.size()) {
    if (replayed_ < entries.size() && entries[replayed_].job == digests[results.size()]) {
      results.push_back(entries[replayed_++].result);
      continue;
    }
    entries.resize(replayed_);
    const std::size_t count = std::min(4 * pool_.cores(), digests.size() - results.size());
    for (const JobResult& result : pool_.perform_all(results.size(), count, job)) {
      require_not_lost(result);
      entries.push_back({digests[results.size()], result});
      results.push_back(result);
    }
    replayed_ = entries.size();
    context_.pause([&] { return log_; });
    progress(results.size());
  }
  return results;
}

}  // namespace filapol

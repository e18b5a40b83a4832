#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <thread>
#include <vector>

#include "system/socket.h"

// PETSc is not thread-safe, and a fork is not safe once MPI has started. So further cores are used
// by spawned processes, which get each job as bytes.

namespace filapol {

/// A pool of worker processes, which share jobs with the calling thread. The jobs begin without
/// waiting for a worker, which takes a tenth of a second to start. Workers end with this object.
class Workers {
 public:
  struct Batch {
    std::size_t count{};
    std::function<void(std::size_t)> perform;  ///< does a job on the calling thread
    // For a worker, these serialise a job and store its result. Other threads call them, in turn.
    std::function<std::string(std::size_t)> describe;
    std::function<void(std::size_t, const std::string&)> take_result;
  };

  /// `command` starts a program that calls `serve_jobs`, and our PETSc options are appended to it.
  /// If it is empty, no workers are started. PETSc must be running.
  Workers(int cores, std::vector<std::string> command);

  /// How many workers may die on one job, and how often in a row a worker may fail to start.
  static constexpr int most_deaths = 3;

  /// A job whose worker dies is given to a new one. Returns the jobs that were given up after
  /// `most_deaths`, which have no result. A solver option that a worker has read counts as used.
  std::vector<std::size_t> run(const Batch& batch);

  /// Why a worker could not be started, or nothing.
  [[nodiscard]] std::string start_failure();

 private:
  void share_jobs(const Batch& batch);
  void keep_a_worker(const std::stop_token& stop);
  void feed(const Socket& worker, const std::stop_token& stop);
  /// Whether a job waits for a worker, or for the calling thread. That takes a job that has killed
  /// a worker only if no worker can be started, since the job might kill this process too.
  [[nodiscard]] bool has_job(bool for_worker) const;

  std::size_t most_;
  std::vector<std::string> command_, environment_;

  std::mutex mutex_;  ///< guards the members below
  std::condition_variable_any changed_;
  const Batch* batch_ = nullptr;
  std::deque<std::size_t> queue_;      ///< the waiting jobs; one to be repeated goes to the back
  std::size_t in_flight_ = 0;          ///< the number of jobs that are with workers
  std::map<std::size_t, int> deaths_;  ///< by job
  std::size_t unstartable_ = 0;        ///< the number of feeders that cannot start a worker
  std::string start_failure_;
  std::set<std::string> used_options_;
  std::vector<std::jthread> feeders_;  ///< a thread for each worker
};

/// The main loop of a worker. It answers the jobs on standard input until their sender hangs up.
void serve_jobs(const std::vector<std::string>& solver_options,
                const std::function<std::string(const std::string&)>& perform);

}  // namespace filapol

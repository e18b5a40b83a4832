#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <thread>
#include <vector>

#include "system/socket.h"

// PETSc is not thread-safe, and a fork is not safe once MPI has started. So further cores are used
// by spawned processes, which get each job as bytes.

namespace filapol {

struct WorkerPlan {
  std::optional<int> cores;  ///< for each process; by default `default_workers`
  /// A program that calls `serve_jobs`. The options of our solvers follow these words. Without
  /// any, a process computes alone.
  std::vector<std::string> command;
};

/// Shares jobs between the calling thread and its workers. A worker takes a tenth of a second to
/// start, which nothing waits for, and ends with this object.
class Workers {
 public:
  struct Batch {
    std::size_t count{};
    std::function<void(std::size_t)> perform;  ///< on the calling thread
    // Or else, on another thread and one at a time:
    std::function<std::string(std::size_t)> describe;
    std::function<void(std::size_t, const std::string&)> take_result;
  };

  /// PETSc must be running.
  Workers(int cores, std::vector<std::string> command);

  /// How many workers a job may cost, and how often in a row a worker may fail to start.
  static constexpr int most_deaths = 3;

  /// A job whose worker dies is given to a new one. Returns the jobs that were given up after
  /// `most_deaths`, which have no result. A solver option that a worker has read counts as used.
  std::vector<std::size_t> run(const Batch& batch);

  /// Why a worker could not be started, or nothing.
  [[nodiscard]] std::string complaint();

 private:
  void work_along(const Batch& batch);
  void keep_a_worker(const std::stop_token& stop);
  void feed(const Socket& worker, const std::stop_token& stop);
  /// The calling thread takes a job that has cost a worker only if there are none left, since the
  /// job might kill it too.
  [[nodiscard]] bool has_job(bool for_worker) const;

  std::size_t most_;
  std::vector<std::string> command_, environment_;

  std::mutex mutex_;  ///< of all that follows
  std::condition_variable_any changed_;
  const Batch* batch_ = nullptr;
  std::deque<std::size_t> queue_;      ///< the waiting jobs; one to be repeated goes to the back
  std::size_t away_ = 0;               ///< the number of jobs that are with workers
  std::map<std::size_t, int> deaths_;  ///< by job
  std::size_t unstartable_ = 0;        ///< feeders that have given up
  std::string complaint_;
  std::set<std::string> used_options_;
  std::vector<std::jthread> feeders_;  ///< one for each worker
};

/// The life of a worker. It answers the jobs that come on standard input, until their sender goes.
void serve_jobs(const std::vector<std::string>& solver_options,
                const std::function<std::string(const std::string&)>& perform);

}  // namespace filapol

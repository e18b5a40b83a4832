#include "solver/runtime/workers.h"

#include <algorithm>
#include <chrono>
#include <iterator>
#include <numeric>
#include <sstream>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include "solver/runtime/cancellation.h"
#include "solver/runtime/session.h"
#include "system/environment.h"
#include "system/subprocess.h"

namespace filapol {

Workers::Workers(int cores, std::vector<std::string> command)
    : most_(command.empty() ? 0 : cores - 1), command_(std::move(command)) {
  if (most_ == 0) return;
  std::ranges::move(petsc::our_options(), std::back_inserter(command_));
  // A worker gets those options and no others, which would be meant for this process.
  command_.emplace_back("-skip_petscrc");
  environment_ = petsc::without_options(current_environment());
  std::erase_if(environment_, comes_from_launcher);
  if (std::getenv("OPENBLAS_NUM_THREADS") == nullptr)  // or it would start threads as it loads
    environment_.emplace_back("OPENBLAS_NUM_THREADS=1");
}

std::vector<std::size_t> Workers::run(const Batch& batch) {
  try {
    share_jobs(batch);
  } catch (...) {
    feeders_.clear();  // they use the batch
    batch_ = nullptr;
    unstartable_ = 0;
    throw;
  }
  std::vector<std::size_t> given_up;
  for (const auto& [job, deaths] : deaths_) {
    if (deaths == most_deaths) given_up.push_back(job);
  }
  return given_up;
}

bool Workers::has_job(bool for_worker) const {
  if (batch_ == nullptr || queue_.empty()) return false;
  return for_worker || !deaths_.contains(queue_.front()) || unstartable_ == feeders_.size();
}

void Workers::share_jobs(const Batch& batch) {
  std::unique_lock lock(mutex_);
  batch_ = &batch;
  in_flight_ = 0;
  queue_.resize(batch.count);
  std::iota(queue_.begin(), queue_.end(), 0);
  deaths_.clear();
  while (feeders_.size() < most_ && feeders_.size() + 1 < batch.count)
    feeders_.emplace_back([this](const std::stop_token& stop) { keep_a_worker(stop); });
  changed_.notify_all();
  while (has_job(true) || in_flight_ > 0) {
    const auto job = has_job(false) ? std::optional(queue_.front()) : std::nullopt;
    if (job) queue_.pop_front();
    if (!job) changed_.wait_for(lock, std::chrono::milliseconds(50));
    lock.unlock();
    CancellationCheck::poll();
    if (job) batch.perform(*job);
    lock.lock();
  }
  batch_ = nullptr;
  std::ranges::for_each(used_options_, petsc::mark_as_used);
}

std::string Workers::start_failure() {
  const std::scoped_lock lock(mutex_);
  return start_failure_;
}

void Workers::keep_a_worker(const std::stop_token& stop) {
  try {
    // Wait a moment, since a study that ends this soon is faster without workers.
    {
      std::unique_lock lock(mutex_);
      changed_.wait_for(lock, stop, std::chrono::milliseconds(10), [] { return false; });
    }
    for (int false_starts = 0; !stop.stop_requested();) {
      std::pair<Socket, Descriptor> ends = Socket::open();
      const Child worker({command_, environment_, ends.second.get(), STDERR_FILENO});
      ends.second = {};
      const std::stop_callback wake(stop, [&] { ends.first.hang_up(); });
      if (ends.first.receive()) {
        false_starts = 0;
        feed(ends.first, stop);
      } else if (!stop.stop_requested() && ++false_starts == most_deaths) {
        throw std::runtime_error("it ends at once");
      }
    }
  } catch (const std::exception& error) {
    const std::scoped_lock lock(mutex_);
    start_failure_ = command_.front() + ": " + error.what();
    ++unstartable_;
  }
}

/// Sends jobs to a worker and takes its results, until it dies or is no longer needed.
void Workers::feed(const Socket& worker, const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  while (changed_.wait(lock, stop, [this] { return has_job(true); }) && !worker.is_hung_up()) {
    const std::size_t number = queue_.front();
    const std::string job = batch_->describe(number);  // if this throws, the job stays queued
    queue_.pop_front();
    ++in_flight_;
    lock.unlock();
    const std::optional<std::string> result = worker.send(job) ? worker.receive() : std::nullopt;
    std::istringstream used(result ? worker.receive().value_or("") : "");
    lock.lock();
    used_options_.insert(std::istream_iterator<std::string>(used), {});
    --in_flight_;
    changed_.notify_all();
    if (!result) {
      if (++deaths_[number] < most_deaths) queue_.push_back(number);
      return;
    }
    batch_->take_result(number, *result);
  }
}

void serve_jobs(const std::vector<std::string>& solver_options,
                const std::function<std::string(const std::string&)>& perform) {
  const Socket sender(Descriptor(STDIN_FILENO, "standard input"));
  Session session;
  session.start_petsc(solver_options);
  const CancellationCheck for_sender([&] {
    if (sender.is_hung_up()) throw Cancelled();
  });
  try {
    for (bool is_heard = sender.send("ready"); is_heard;) {
      const std::optional<std::string> job = sender.receive();
      is_heard = job && sender.send(perform(*job)) &&
                 sender.send(fmt::to_string(fmt::join(petsc::used_options(), " ")));
    }
  } catch (const Cancelled&) {
    return;
  }
}

}  // namespace filapol

#include "studies/crew.h"

#include "model/errors.h"
#include "model/stopwatch.h"
#include "solver/runtime/machine.h"
#include "studies/wire.h"

namespace filapol {
namespace {

JobResult lost_job(std::string_view reason) {
  JobResult result{.lost = std::string(reason)};
  result.point.outcome.mark(PointOutcome::Status::failed, reason);
  return result;
}

JobResult result_of_job(const Job& job) {
  JobResult result;
  const auto solve = [&] { std::visit([&](const auto& which) { perform(which, result); }, job); };
  try {
    if (const std::optional<std::string> reason = why_unsolvable(solve)) {
      result.unsolvable = *reason;
      result.point.outcome.mark(PointOutcome::Status::failed, *reason);
    }
    return result;
  } catch (const std::bad_alloc&) {
    return lost_job("it ran out of memory. Fewer --threads leave more for each job.");
  } catch (const std::exception& error) {
    return lost_job(error.what());
  }
}

}  // namespace

Crew::Crew(const WorkerPlan& plan, const Communicator& processes, Monitor& monitor)
    : processes_(processes),
      monitor_(monitor),
      cores_here_(plan.cores.value_or(default_workers(processes))),
      workers_(int(cores_here_), plan.command) {}

std::vector<JobResult> Crew::perform_all(std::size_t first, std::size_t count, const JobList& job) {
  // Neighbouring jobs cost alike, so dealing them out in turn balances the load.
  const std::size_t rank = processes_.part().rank;
  const std::size_t ranks = processes_.part().count;
  const auto my_job = [&](std::size_t round) { return job(first + round * ranks + rank); };
  std::vector<JobResult> mine((count + ranks - 1 - rank) / ranks);
  const std::vector<std::size_t> given_up =
      workers_.run({.count = mine.size(),
                    .perform = [&](std::size_t n) { mine[n] = result_of_job(my_job(n)); },
                    .describe = [&](std::size_t n) { return wire::pack(my_job(n)); },
                    .take_result =
                        [&](std::size_t n, const std::string& bytes) {
                          mine[n] = std::move(wire::unpack_results(bytes).at(0));
                        }});
  for (const std::size_t n : given_up) {
    mine[n] =
        lost_job(fmt::format("its worker process was killed or crashed {} times in a row, as when "
                             "memory runs out. Fewer --threads leave more for each job.",
                             Workers::most_deaths));
  }
  if (const std::string complaint = workers_.complaint(); !complaint.empty()) {
    monitor_.warn({"workers_missing",
                   fmt::format("fewer cores were used than asked, since a worker could not be "
                               "started ({}). The numbers do not depend on it.",
                               complaint)});
  }
  if (ranks == 1) return mine;
  std::vector<JobResult> all(count);
  for (std::size_t from = 0; const std::string& bytes : processes_.gather(wire::pack(mine))) {
    for (std::size_t round = 0; JobResult & result : wire::unpack_results(bytes))
      all.at(round++ * ranks + from) = std::move(result);
    ++from;
  }
  return all;
}

void Crew::solve_in_batches(std::size_t count, const JobList& job, const TakePoints& take) {
  constexpr double seconds_per_batch = 0.5;
  // The state is the number of points that are done, and then each that was ever lost. A point
  // stays in it when it has been redone, since the spool on disk still holds its failure.
  std::vector<double> saved = monitor_.resume({});
  if (saved.empty()) saved = {0};
  auto done = std::size_t(saved.front());
  const auto state = [&] {
    saved.front() = double(done);
    return saved;
  };
  std::size_t lost = 0;
  const std::vector<std::size_t> again(saved.begin() + 1, saved.end());
  const auto repeated = [&](std::size_t n) { return job(again[n]); };
  for (std::size_t n = 0; JobResult & result : perform_all(0, again.size(), repeated)) {
    lost += result.lost.empty() ? 0 : 1;
    take(again[n++], {&result.point, 1});
  }
  for (std::size_t batch = 4 * cores(); done < count;) {
    const Stopwatch stopwatch;
    std::vector<SweepPoint> points;
    for (JobResult& result : perform_all(done, std::min(batch, count - done), job)) {
      if (!result.lost.empty()) {
        ++lost;
        saved.push_back(double(done + points.size()));
      }
      points.push_back(std::move(result.point));
    }
    take(done, points);
    done += points.size();
    // Every process takes the first one's time, so that all decide alike.
    const double seconds = processes_.concatenate(std::array{stopwatch.seconds()}).front();
    batch = std::clamp(std::size_t(seconds_per_batch * double(points.size()) / seconds), cores(),
                       std::min(8 * points.size(), 1000 * cores()) + cores());
    monitor_.pause(state);
    monitor_.progress(double(done) / double(count), {},
                      fmt::format("{} of {} points", done, count));
  }
  if (lost == 0) return;
  monitor_.warn({"points_lost",
                 fmt::format("{} of the points failed through no fault of their cells, as when a "
                             "worker process keeps being killed. Each has its reason. {}",
                             lost, monitor_.keep_for_retry(state))});
}

void serve_as_worker(const std::vector<std::string>& solver_options) {
  serve_jobs(solver_options, [](const std::string& job) {
    return wire::pack(std::vector{result_of_job(wire::unpack_job(job))});
  });
}

}  // namespace filapol

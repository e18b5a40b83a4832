#include "studies/crew.h"

#include "model/stopwatch.h"
#include "solver/runtime/machine.h"
#include "studies/wire.h"

namespace filapol {
namespace {

JobResult result_of_job(const Job& job) {
  JobResult result;
  try {
    std::visit([&](const auto& which) { perform(which, result); }, job);
  } catch (const std::exception& error) {
    result.point.outcome.mark(PointOutcome::Status::failed, error.what());
  }
  return result;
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
  workers_.run({.count = mine.size(),
                .perform = [&](std::size_t n) { mine[n] = result_of_job(my_job(n)); },
                .describe = [&](std::size_t n) { return wire::pack(my_job(n)); },
                .take_result =
                    [&](std::size_t n, const std::string& bytes) {
                      mine[n] = std::move(wire::unpack_results(bytes).at(0));
                    }});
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
  const std::vector<double> saved = monitor_.resume();
  std::size_t done = saved.empty() ? 0 : std::size_t(saved.front());
  for (std::size_t batch = 4 * cores(); done < count;) {
    const Stopwatch stopwatch;
    std::vector<SweepPoint> points;
    for (JobResult& result : perform_all(done, std::min(batch, count - done), job))
      points.push_back(std::move(result.point));
    take(done, points);
    done += points.size();
    // Every process takes the first one's time, so that all decide alike.
    const double seconds = processes_.concatenate(std::array{stopwatch.seconds()}).front();
    batch = std::clamp(std::size_t(seconds_per_batch * double(points.size()) / seconds), cores(),
                       std::min(8 * points.size(), 1000 * cores()) + cores());
    monitor_.pause([&] { return std::vector{double(done)}; });
    monitor_.progress(double(done) / double(count), {},
                      fmt::format("{} of {} points", done, count));
  }
}

void serve_as_worker(const std::vector<std::string>& solver_options) {
  serve_jobs(solver_options, [](const std::string& job) {
    return wire::pack(std::vector{result_of_job(wire::unpack_job(job))});
  });
}

}  // namespace filapol

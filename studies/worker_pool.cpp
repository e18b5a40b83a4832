#include "studies/worker_pool.h"

#include <fmt/format.h>

#include "model/errors.h"
#include "model/stopwatch.h"
#include "solver/runtime/machine.h"
#include "studies/checkpoint.h"
#include "studies/points.h"
#include "studies/wire.h"

namespace filapol {
namespace {

JobResult result_of_job(const Job& job) {
  JobResult result;
  const auto solve = [&] { std::visit([&](const auto& which) { perform(which, result); }, job); };
  try {
    if (const std::optional<std::string> reason = why_unsolvable(solve))
      result.unsolvable = *reason;
    return result;
  } catch (const std::bad_alloc&) {
    return {.lost = "it ran out of memory. Fewer --threads leave more for each job."};
  } catch (const std::exception& error) {
    return {.lost = error.what()};
  }
}

}  // namespace

PointReport JobResult::take_point() {
  if (!point) return failed_point(lost.empty() ? unsolvable : lost, cell);
  point->band_densities = std::move(band_densities);
  return std::move(*point);
}

WorkerPool::WorkerPool(std::optional<int> cores, Context& context)
    : context_(context),
      cores_here_(cores.value_or(default_workers(context.processes))),
      workers_(int(cores_here_), context.worker_command) {}

std::vector<JobResult> WorkerPool::perform_all(std::size_t first, std::size_t count,
                                               const JobList& job) {
  // Neighbouring jobs cost alike, so dealing them out in turn balances the load.
  const std::size_t rank = context_.processes.part().rank;
  const std::size_t ranks = context_.processes.part().count;
  const auto my_job = [&](std::size_t round) { return job(first + round * ranks + rank); };
  std::vector<JobResult> mine((count + ranks - 1 - rank) / ranks);
  const std::vector<std::size_t> given_up = workers_.run(
      {.count = mine.size(),
       .perform = [&](std::size_t n) { mine[n] = result_of_job(my_job(n)); },
       .describe = [&](std::size_t n) { return wire::pack<Job>(my_job(n)); },
       .take_result = [&](std::size_t n,
                          const std::string& bytes) { mine[n] = wire::unpack<JobResult>(bytes); }});
  for (const std::size_t n : given_up) {
    mine[n].lost = fmt::format(
        "its worker process was killed or crashed {} times in a row, as when "
        "memory runs out. Fewer --threads leave more for each job.",
        Workers::most_deaths);
  }
  if (const std::string failure = workers_.start_failure(); !failure.empty()) {
    context_.warn({"workers_missing",
                   fmt::format("fewer cores were used than asked, since a worker could not be "
                               "started ({}). The numbers do not depend on it.",
                               failure)});
  }
  if (ranks == 1) return mine;
  std::vector<JobResult> all(count);
  for (std::size_t from = 0;
       const std::string& bytes : context_.processes.gather(wire::pack(mine))) {
    for (std::size_t round = 0; JobResult & result : wire::unpack<std::vector<JobResult>>(bytes))
      all.at(round++ * ranks + from) = std::move(result);
    ++from;
  }
  return all;
}

PointList WorkerPool::solve_points(std::size_t count, const JobList& job,
                                   const std::function<void(std::size_t, PointReport&)>& complete) {
  constexpr double seconds_per_batch = 0.5;
  BatchCheckpoint saved = resumed<BatchCheckpoint>(context_).value_or(BatchCheckpoint{});
  const auto state = [&] { return saved; };
  std::size_t lost = 0;
  const auto point_of = [&](std::size_t number, JobResult& result) {
    lost += result.lost.empty() ? 0 : 1;
    PointReport point = result.take_point();
    complete(number, point);
    return point;
  };

  const auto repeated = [&](std::size_t n) { return job(saved.lost[n]); };
  for (std::size_t n = 0; JobResult & result : perform_all(0, saved.lost.size(), repeated)) {
    const std::size_t number = saved.lost[n++];
    context_.keep(number, {point_of(number, result)});
  }

  for (std::size_t batch = 4 * cores(); saved.done < count;) {
    const Stopwatch stopwatch;
    const std::size_t size = std::min(batch, count - saved.done);
    std::vector<PointReport> points;
    for (JobResult& result : perform_all(saved.done, size, job)) {
      const std::size_t number = saved.done + points.size();
      if (!result.lost.empty()) saved.lost.push_back(number);
      points.push_back(point_of(number, result));
    }
    context_.keep(saved.done, std::move(points));
    saved.done += size;

    // Every process takes the first one's time, so that all decide alike.
    const double seconds = context_.processes.concatenate(std::array{stopwatch.seconds()}).front();
    batch = std::clamp(std::size_t(seconds_per_batch * double(size) / seconds), cores(),
                       std::min(8 * size, 1000 * cores()) + cores());
    context_.pause(state);
    context_.progress(double(saved.done) / double(count), {},
                      fmt::format("{} of {} points", saved.done, count));
  }
  if (lost > 0) {
    context_.warn({"points_lost",
                   fmt::format("{} of the points failed through no fault of their cells, as when a "
                               "worker process keeps being killed. Each has its reason. {}",
                               lost, context_.keep_for_retry(state))});
  }
  return context_.take_points();
}

void serve_as_worker(const std::vector<std::string>& solver_options) {
  serve_jobs(solver_options, [](const std::string& job) {
    return wire::pack(result_of_job(wire::unpack<Job>(job)));
  });
}

}  // namespace filapol

#include "studies/pareto_search.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "model/digest.h"
#include "model/readout.h"
#include "solver/stability/growth_rates.h"
#include "solver/steady/steady.h"
#include "studies/points.h"
#include "studies/replay_log.h"

namespace filapol {
namespace {

/// Ends that differ by less are the same optimum, as coarse meshes see it.
constexpr double same_optimum = 2e-3;

/// Marks a point that lacks a finite value, or breaks a limit.
void check_limits(const TradeOff& problem, const Cell& cell, PointReport& point) {
  std::vector<Observable> needed{problem.objective};
  for (const Constraint& limit : problem.limits) needed.push_back(limit.observable);
  for (const Observable id : needed) {
    if (std::isfinite(point.state.observed(cell.info(id).name).value)) continue;
    const std::string_view why = note_on_not_finite(cell, id);
    point.status = Status::failed;
    point.reason = fmt::format("{} has no finite value at any start{}{}.", cell.info(id).name,
                               why.empty() ? "" : ": ", why);
    point.warnings.clear();
    return;
  }

  std::vector<std::string> misses;
  for (const Constraint& limit : problem.limits) {
    const auto [value, error] = point.state.observed(cell.info(limit.observable).name);
    if (limit.excess(value) <= error) continue;
    misses.push_back(fmt::format("{} = {:.7g}, not at {} {:.7g}", cell.info(limit.observable).name,
                                 value, limit.aim == Aim::low ? "most" : "least", limit.value));
  }
  if (misses.empty()) return;
  point.status = Status::infeasible;
  point.reason = fmt::format(
      "no cell was found that meets the limits. The closest has {}. Loosen a limit, widen the "
      "bounds, or add another --free.",
      fmt::join(misses, ", and "));
}

class ParetoSearch {
 public:
  ParetoSearch(const std::vector<TradeOff>& problems, const OptimizeRequest& request,
               Context& context)
      : request_(request),
        context_(context),
        log_(request.threads, context),
        searches_(problems.begin(), problems.end()),
        best_(searches_.size(), {starts_for(searches_[0].unknowns(), 1, request.seed)[0]}),
        unsolvable_(searches_.size()) {}

  std::vector<ParetoPoint> run() {
    const std::vector<SearchStart> starts = choose_starts();
    const std::vector<Candidate> ends = explore(starts, {0.05, 0.7, "starts"});
    continue_from_neighbours();
    std::vector<ParetoPoint> front = refine_and_solve();
    for (std::size_t n = 0; n < ends.size(); ++n) {
      const std::size_t problem = starts[n].problem;
      front[problem].agreeing += int(!best_[problem].beats(ends[n], same_optimum));
    }
    return front;
  }

 private:
  using Stage = OptimumJob::Stage;

  struct SearchStart {
    std::size_t problem;
    Point x;
  };

  /// The part of the progress bar that some jobs fill, and what they are called there.
  struct Phase {
    double from, to;
    std::string_view name;
  };

  [[nodiscard]] OptimumJob job_of(Stage stage, const SearchStart& start) const {
    return {stage, searches_[start.problem].problem(), start.x, request_.tolerance};
  }

  /// Each problem keeps one reason why a cell could not be solved. It prefers one from the last
  /// stage, which is met nearest to its optimum.
  std::vector<JobResult> perform(Stage stage, const std::vector<SearchStart>& starts, Phase phase) {
    std::vector<std::uint32_t> digests;
    digests.reserve(starts.size());
    for (const auto& [problem, x] : starts)
      digests.push_back(Digest().add(x).add(std::array{double(problem)}).value());
    std::vector<JobResult> results = log_.perform(
        digests, [&](std::size_t n) { return job_of(stage, starts[n]); },
        [&](std::size_t done) {
          context_.progress(std::lerp(phase.from, phase.to, double(done) / double(starts.size())),
                            {}, fmt::format("{} of {} {}", done, starts.size(), phase.name));
        });
    for (std::size_t n = 0; const JobResult& result : results) {
      std::string& reason = unsolvable_[starts[n++].problem];
      if (reason.empty() || (stage == Stage::refine && !result.unsolvable.empty()))
        reason = result.unsolvable;
    }
    return results;
  }

  /// The first start of each problem is the case itself. Of the others, half are taken as they
  /// come, which finds broad peaks, and half are the best of many cells, which finds narrow ones.
  std::vector<SearchStart> choose_starts() {
    constexpr int many = 32;
    const int single = (request_.starts + 1) / 2;
    const std::vector<Point> cells =
        starts_for(searches_[0].unknowns(), single + request_.starts / 2 * many, request_.seed);
    std::vector<SearchStart> trials;
    for (const Point& cell : std::span(cells).subspan(single)) trials.push_back({0, cell});
    const std::vector<JobResult> seen = perform(Stage::screen, trials, {0, 0.05, "trial cells"});

    std::vector<SearchStart> starts;
    for (std::size_t problem = 0; problem < searches_.size(); ++problem) {
      for (const Point& cell : std::span(cells).first(single)) starts.push_back({problem, cell});
      for (std::size_t first = 0; first < trials.size(); first += many) {
        Candidate best{trials[first].x};
        for (std::size_t n = first; n < first + many; ++n) {
          if (!seen[n].screened) continue;
          const Candidate trial = searches_[problem].rate(trials[n].x, *seen[n].screened);
          if (trial.beats(best, 0)) best = trial;
        }
        starts.push_back({problem, best.x});
      }
    }
    return starts;
  }

  /// Keeps the best end of each problem, and returns them all.
  std::vector<Candidate> explore(const std::vector<SearchStart>& starts, Phase phase) {
    std::vector<Candidate> ends;
    for (const JobResult& result : perform(Stage::explore, starts, phase)) {
      Candidate& best = best_[starts[ends.size()].problem];
      ends.push_back(result.explored.value_or(Candidate{}));
      if (ends.back().beats(best, 0)) best = ends.back();
    }
    return ends;
  }

  /// Each optimum becomes a start for its neighbours, until none of them improves.
  void continue_from_neighbours() {
    std::vector<Candidate> passed_on(best_.size());
    for (std::size_t pass = 0; pass < best_.size(); ++pass) {
      std::vector<SearchStart> starts;
      for (std::size_t n = 0; n < best_.size(); ++n) {
        if (!best_[n].beats(passed_on[n], same_optimum)) continue;
        passed_on[n] = best_[n];
        if (n > 0) starts.push_back({n - 1, best_[n].x});
        if (n + 1 < best_.size()) starts.push_back({n + 1, best_[n].x});
      }
      explore(starts, {pass == 0 ? 0.7 : 0.8, 0.8, "starts from neighbours"});
    }
  }

  std::vector<ParetoPoint> refine_and_solve() {
    std::vector<SearchStart> optima;
    for (const Candidate& best : best_) optima.push_back({optima.size(), best.x});
    const auto keys = std::ssize(request_.free);
    const std::vector<double> no_gains(keys + request_.limits.size(), NAN);

    std::vector<ParetoPoint> front;
    for (const JobResult& result : perform(Stage::refine, optima, {0.8, 1, "optima"})) {
      const std::size_t n = front.size();
      const auto [x, converged, gains] =
          result.refined.value_or(Optimum{best_[n].x, false, no_gains});
      optima[n].x = x;
      front.push_back({.settings = searches_[n].settings(x),
                       .converged = converged,
                       .bound_gains = {gains.begin(), gains.begin() + keys},
                       .limit_gains = {gains.begin() + keys, gains.end()},
                       .unsolvable = unsolvable_[n]});
    }
    const auto job = [&](std::size_t n) { return job_of(Stage::solve, optima[n]); };
    for (std::size_t n = 0; JobResult & result : log_.perform_unlogged(front.size(), job))
      front[n++].solved = result.take_point();
    return front;
  }

  const OptimizeRequest& request_;
  Context& context_;
  ReplayLog log_;
  std::vector<OptimumSearch> searches_;
  std::vector<Candidate> best_;
  std::vector<std::string> unsolvable_;
};

}  // namespace

void perform(const OptimumJob& job, JobResult& result) {
  const OptimumSearch search(job.problem);
  FailedPoints failed;
  if (job.stage == OptimumJob::Stage::screen) {
    result.screened = search.screen(job.x);
  } else if (job.stage == OptimumJob::Stage::explore) {
    result.explored = search.explore(job.x, failed);
  } else if (job.stage == OptimumJob::Stage::refine) {
    result.refined = search.refine(job.x, job.tolerance, failed);
  } else {
    const Cell& cell = result.cell.emplace(search.cell_at(job.x));
    const SteadyState steady(cell, job.tolerance.value_or(default_tolerance(cell)),
                             Communicator::self());
    result.point = describe_point(checked_for_stability(steady.observables(), steady.ladder()));
    check_limits(job.problem, cell, *result.point);
  }
  result.unsolvable = failed.first_reason;
}

std::vector<ParetoPoint> find_pareto_front(const std::vector<TradeOff>& problems,
                                           const OptimizeRequest& request, Context& context) {
  return ParetoSearch(problems, request, context).run();
}

}  // namespace filapol

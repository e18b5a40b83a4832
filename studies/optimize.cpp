#include "studies/optimize.h"

#include <fmt/ranges.h>

#include "fitting/optimum.h"
#include "model/errors.h"
#include "solver/steady/steady.h"
#include "studies/journal.h"

namespace filapol {
namespace {

/// Ends that differ by less are the same optimum, as coarse meshes see it.
constexpr double same_optimum = 2e-3;

void judge(const TradeOff& problem, PointOutcome& outcome) {
  const Parameters& p = outcome.parameters.value();
  const Estimates found = with_cell_totals(p, outcome.observables());
  const auto finite = [&](Observable id) {
    if (found.contains(id) && std::isfinite(found.at(id).value)) return found.at(id);
    const std::string_view why = why_not_finite(p, id);
    throw Unsolvable(fmt::format("{} has no finite value at any start{}{}.", info(id).name,
                                 why.empty() ? "" : ": ", why));
  };
  finite(problem.objective);
  std::vector<std::string> misses;
  for (const Constraint& limit : problem.limits) {
    const auto [value, error] = finite(limit.observable);
    if (limit.excess(value) <= error) continue;
    misses.push_back(fmt::format("{} = {:.7g}, not at {} {:.7g}", info(limit.observable).name,
                                 value, limit.aim == Aim::low ? "most" : "least", limit.value));
  }
  if (misses.empty()) return;
  outcome.mark(PointOutcome::Status::infeasible,
               fmt::format("no cell was found that meets the limits. The closest has {}. Loosen a "
                           "limit, widen the box, or free another key.",
                           fmt::join(misses, ", and ")));
}

class FrontStudy {
 public:
  FrontStudy(const OptimizeRequest& request, const Communicator& processes, Monitor& monitor)
      : request_(request),
        monitor_(monitor),
        crew_(request.workers, processes, monitor),
        journal_(crew_, monitor),
        searches_(request.problems.begin(), request.problems.end()),
        best_(searches_.size(), {starts_for(searches_[0].unknowns(), 1, request.seed)[0]}),
        unsolvable_(searches_.size()) {}

  std::vector<FrontPoint> run() {
    const std::vector<Errand> errands = choose_starts();
    const std::vector<Candidate> ends = explore(errands, {0.05, 0.7, "starts"});
    visit_neighbours();
    std::vector<FrontPoint> front = settle();
    for (std::size_t n = 0; n < ends.size(); ++n) {
      const std::size_t point = errands[n].point;
      front[point].agreeing += int(!best_[point].beats(ends[n], same_optimum));
    }
    return front;
  }

 private:
  using Stage = OptimumJob::Stage;

  struct Errand {
    std::size_t point;
    Point from;
  };

  /// The share of the whole that some errands are thought to take.
  struct Phase {
    double from, to;
    std::string_view name;
  };

  [[nodiscard]] OptimumJob job_of(Stage stage, const Errand& errand) const {
    return {stage, request_.problems[errand.point], errand.from, request_.tolerance};
  }

  /// The numbers of each errand. Each point keeps one reason why a cell could not be solved, and
  /// prefers that of the last stage, which is met nearest to its optimum.
  std::vector<Journal::Numbers> run_errands(const std::vector<Errand>& errands, std::size_t width,
                                            Phase phase, Stage stage) {
    std::vector<Journal::Numbers> questions;
    for (const auto& [point, from] : errands) questions.emplace_back(from).push_back(double(point));
    const std::vector<Journal::Answer> answers = journal_.answer(
        questions, width, [&](std::size_t n) { return job_of(stage, errands[n]); },
        [&](std::size_t done) {
          monitor_.progress(std::lerp(phase.from, phase.to, double(done) / double(errands.size())),
                            {}, fmt::format("{} of {} {}", done, errands.size(), phase.name));
        });
    std::vector<Journal::Numbers> numbers;
    for (const Journal::Answer& answer : answers) {
      std::string& reason = unsolvable_[errands[numbers.size()].point];
      if (reason.empty() || (stage == Stage::refine && !answer.unsolvable.empty()))
        reason = answer.unsolvable;
      numbers.push_back(answer.numbers);
    }
    return numbers;
  }

  /// The first of each point is the case itself. Of the others, half are taken as they come, which
  /// finds broad peaks, and half are the best of many cells, which finds narrow ones.
  std::vector<Errand> choose_starts() {
    constexpr int many = 32;
    const int single = (request_.starts + 1) / 2;
    const std::vector<Point> cells =
        starts_for(searches_[0].unknowns(), single + request_.starts / 2 * many, request_.seed);
    std::vector<Errand> glances;
    for (const Point& cell : std::span(cells).subspan(single)) glances.push_back({0, cell});
    const std::vector<Journal::Numbers> seen = run_errands(
        glances, 1 + request_.problems[0].limits.size(), {0, 0.05, "trial cells"}, Stage::glance);

    std::vector<Errand> errands;
    for (std::size_t point = 0; point < searches_.size(); ++point) {
      for (const Point& cell : std::span(cells).first(single)) errands.push_back({point, cell});
      for (std::size_t first = 0; first < glances.size(); first += many) {
        Candidate best{glances[first].from};
        for (std::size_t n = first; n < first + many; ++n) {
          const Candidate trial = searches_[point].rate(glances[n].from, seen[n]);
          if (trial.beats(best, 0)) best = trial;
        }
        errands.push_back({point, best.x});
      }
    }
    return errands;
  }

  /// Keeps the best end of each point, and returns them all.
  std::vector<Candidate> explore(const std::vector<Errand>& errands, Phase phase) {
    const std::size_t size = searches_[0].unknowns().size();
    std::vector<Candidate> ends;
    for (const Journal::Numbers& end : run_errands(errands, size + 2, phase, Stage::explore)) {
      Candidate& best = best_[errands[ends.size()].point];
      ends.push_back(end.empty()
                         ? Candidate{}
                         : Candidate{{end.begin(), end.end() - 2}, end[size], end[size + 1]});
      if (ends.back().beats(best, 0)) best = ends.back();
    }
    return ends;
  }

  /// Continuation: an optimum spreads along the front, for as far as it is the best.
  void visit_neighbours() {
    std::vector<Candidate> passed_on(best_.size());
    for (std::size_t pass = 0; pass < best_.size(); ++pass) {
      std::vector<Errand> errands;
      for (std::size_t point = 0; point < best_.size(); ++point) {
        if (!best_[point].beats(passed_on[point], same_optimum)) continue;
        passed_on[point] = best_[point];
        if (point > 0) errands.push_back({point - 1, best_[point].x});
        if (point + 1 < best_.size()) errands.push_back({point + 1, best_[point].x});
      }
      explore(errands, {pass == 0 ? 0.7 : 0.8, 0.8, "starts from neighbours"});
    }
  }

  std::vector<FrontPoint> settle() {
    std::vector<Errand> errands;
    for (const Candidate& best : best_) errands.push_back({errands.size(), best.x});
    const auto size = std::ssize(searches_[0].unknowns());
    const std::size_t width = 2 * size + request_.problems[0].limits.size() + 1;
    std::vector<Journal::Numbers> ends =
        run_errands(errands, width, {0.8, 1, "optima"}, Stage::refine);

    std::vector<FrontPoint> front;
    for (std::size_t point = 0; point < ends.size(); ++point) {
      Journal::Numbers& end = ends[point];
      if (end.empty()) (end = best_[point].x).resize(width, NAN);
      front.push_back({.settings = searches_[point].settings(end),
                       .converged = end.back() == 1,
                       .bound_gains = {end.begin() + size, end.begin() + 2 * size},
                       .limit_gains = {end.begin() + 2 * size, end.end() - 1},
                       .unsolvable = unsolvable_[point]});
    }
    const auto job = [&](std::size_t point) { return job_of(Stage::solve, {point, ends[point]}); };
    for (std::size_t point = 0; JobResult & result : journal_.perform_all(front.size(), job))
      front[point++].solved = std::move(result.point);
    return front;
  }

  const OptimizeRequest& request_;
  Monitor& monitor_;
  Crew crew_;
  Journal journal_;
  std::vector<OptimumSearch> searches_;
  std::vector<Candidate> best_;
  std::vector<std::string> unsolvable_;
};

}  // namespace

void perform(const OptimumJob& job, JobResult& result) {
  const OptimumSearch search(job.problem);
  std::vector<double>& numbers = result.numbers;
  FailedPoints failed;
  if (job.stage == OptimumJob::Stage::glance) {
    numbers = search.screen(job.x);
  } else if (job.stage == OptimumJob::Stage::explore) {
    const Candidate end = search.explore(job.x, failed);
    numbers = end.x;
    numbers.insert(numbers.end(), {end.cost, end.violation});
  } else if (job.stage == OptimumJob::Stage::refine) {
    const Optimum end = search.refine(job.x, job.tolerance, failed);
    numbers = end.x;
    numbers.insert(numbers.end(), end.gains.begin(), end.gains.end());
    numbers.push_back(double(end.converged));
  } else {
    const Parameters& p = result.point.outcome.parameters.emplace(search.cell(job.x));
    result.point.take(
        SteadyState(p, job.tolerance.value_or(default_tolerance(p)), Communicator::self())
            .observables());
    judge(job.problem, result.point.outcome);
  }
  result.unsolvable = failed.first_reason;
}

Parameters starting_cell(const TradeOff& problem) {
  std::vector<Setting> starts;
  for (const FreeKey& key : problem.free) starts.push_back(key.start);
  return problem.base.with(starts).resolve();
}

std::vector<FrontPoint> optimize(const OptimizeRequest& request, const Communicator& processes,
                                 Monitor& monitor) {
  return FrontStudy(request, processes, monitor).run();
}

}  // namespace filapol

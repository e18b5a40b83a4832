#include "studies/fit_search.h"

#include <fmt/format.h>

#include "fitting/alternatives.h"
#include "fitting/guesses.h"
#include "model/digest.h"
#include "studies/replay_log.h"

namespace filapol {
namespace {

constexpr double search_tolerance = 0.01;  // of the deviance, like the next two
constexpr double final_tolerance = 1e-4;
constexpr double worth_moving = 0.1;
constexpr int most_moves = 5;

using Progress = std::function<void(std::size_t done)>;

/// Fits one problem. First `search`, then `conclude`.
class Fitter {
 public:
  Fitter(FitProblem problem, const FitRequest& request, ReplayLog& log, Context& context)
      : problem_(std::move(problem)),
        request_(request),
        context_(context),
        log_(log),
        unknowns_(problem_),
        objective_(unknowns_, request.tolerance) {}

  /// Finds the best fit from all starts, and from `also` if that is given.
  void search(const std::optional<Point>& also = {}) {
    std::vector<Trial> trials;
    for (const Point& start : unknowns_.starts(request_.starts, request_.seed))
      trials.push_back(trial_from(start));
    if (also) trials.front().guesses.push_back(*also);
    const auto progress = [&](std::size_t done) {
      context_.progress(0.4 * double(done) / double(trials.size()), {},
                        fmt::format("{} of {} starts", done, trials.size()));
    };
    progress(0);
    std::vector<TrialResult> ends = descend(trials, progress);
    best_ = best_of(ends);
    if (std::isnan(best_.deviance)) give_up(ends.front());
    for (int pass = 0; pass < 3 && weigh_files_at(best_.x); ++pass) {
      for (std::size_t n = 0; n < trials.size(); ++n) {
        if (!ends[n].x.empty()) trials[n].guesses = {ends[n].x};
      }
      best_ = best_of(ends = descend(trials));
    }
    // Of fits that are equally good, the one from the case's own values is the least surprising.
    if (ends[0].deviance < best_.deviance + worth_moving / 2) best_ = ends[0];
    for (const TrialResult& end : ends) {
      if (starts_.emplace_back(ProfilePoint{end, end.deviance - best_.deviance}).rise <
          interval_rise)
        allowed_.push_back(starts_.back());
    }
  }

  /// If the recoveries do not come back as far as the model does, this returns the problem with
  /// their mobile fractions free, and its best point so far.
  std::optional<std::pair<FitProblem, Point>> find_immobile_protein() {
    Fitter freer(with_free_mobility(problem_), request_, log_, context_);
    if (freer.unknowns_.size() == unknowns_.size()) return std::nullopt;
    const TrialResult found = freer.search_near(*this);
    const double inflation = inflation_of_mobility(freer.objective_, found);
    if (needs_free_mobility(freer.objective_, freer.unknowns_.carried_over(unknowns_, best_.x),
                            found, inflation))
      return std::pair{freer.problem_, found.x};
    const std::vector<Trial> trials = trials_of_immobility(freer.unknowns_, found);
    for (std::size_t n = 0; const TrialResult& held : freer.descend(trials)) {
      const Unknown& fraction = freer.unknowns_[*trials[n++].quantity->unknown()];
      if (held.deviance < found.deviance + inflation * interval_rise)
        fit_.maybe_immobile.push_back(*fraction.set);
    }
    return std::nullopt;
  }

  Fit conclude() {
    polish_best();
    for (int moves = 0;
         const std::optional<TrialResult> better = find_intervals(moves < most_moves); ++moves)
      move_to(*better);
    judge_starts();
    const Guesses guesses(objective_, covariance_, best_, request_.tolerance);
    for (auto* findings : {&fit_.singles, &fit_.combinations, &fit_.predictions}) {
      for (Finding& finding : *findings) guesses.explain(finding);
    }
    solve_best_cells();
    fit_.correlations = covariance_.correlations();
    for (const FitProblem::Sets& sets : problem_.entries()) {
      const std::size_t set = sets.front();
      const Experiment& experiment = problem_.data[set].experiment;
      if (!problem_.data[set].cells.empty()) fit_cells_alone(sets);
      if (experiment.has_bleach())
        fit_.recoveries[set] = measure_recovery(objective_, set, best_.x, covariance_);
      if (experiment.is_along_line() && sets.size() == 1 && !fit_.curves[set].is_described &&
          fits_reversed(set))
        fit_.reversed_scans.push_back(set);
    }
    fit_.problem = problem_;
    return fit_;
  }

 private:
  static TrialResult best_of(const std::vector<TrialResult>& ends) {
    return std::ranges::min(ends, {},
                            [](const TrialResult& v) { return std::fmin(v.deviance, INFINITY); });
  }

  /// A short search: from the case's own values, and from the best fit of a similar problem.
  TrialResult search_near(const Fitter& similar) {
    return best_of(
        descend({trial_from(unknowns_.starts(1, request_.seed).front()),
                 trial_from(unknowns_.carried_over(similar.unknowns_, similar.best_.x))}));
  }

  bool fits_reversed(std::size_t set) {
    Fitter reversed(with_reversed_scan(problem_, set), request_, log_, context_);
    return needs_reversal(reversed.objective_, set, reversed.search_near(*this), best_.deviance,
                          fit_.curves[set], request_.tolerance);
  }

  /// `progress` hears how many of the trials are done.
  std::vector<TrialResult> descend(const std::vector<Trial>& trials,
                                   const Progress& progress = {}) {
    const auto job = [&](std::size_t n) {
      return TrialJob{problem_, request_.tolerance, objective_.levels(), trials[n]};
    };
    std::vector<TrialResult> ends = perform_all(trials, job, progress);
    for (TrialResult& end : ends) {
      fit_.search.failed.add(end.failed);
      // The checkpoint of an earlier release has fewer predictions.
      if (!end.predictions.empty() && end.predictions.size() != objective_.predictions().size())
        end.predictions = objective_.predict(end.x);
    }
    return ends;
  }

  std::vector<TrialResult> perform_all(const std::vector<Trial>& trials, const JobList& job,
                                       const Progress& progress = {}) {
    const std::vector<double> levels(objective_.levels().begin(), objective_.levels().end());
    std::vector<std::uint32_t> digests;
    for (const Trial& trial : trials) {
      const std::array goals{trial.target, trial.slack, trial.tolerance};
      digests.push_back(Digest().add(trial.guesses.front()).add(goals).add(levels).value());
    }
    std::vector<TrialResult> ends;
    for (const JobResult& done : log_.perform(
             digests, job, progress ? progress : [](std::size_t) {}))
      ends.push_back(done.trial.value_or(TrialResult{.failed = {1, done.unsolvable}}));
    return ends;
  }

  /// A scan's pole is looked for at its brightest point, and at 0. That of a kymograph is looked
  /// for in the middle, and where its last frame is brightest.
  [[nodiscard]] Trial trial_from(const Point& start) const {
    Trial trial{.guesses = {start, start}, .tolerance = search_tolerance};
    for (const std::size_t set : problem_.all_sets()) {
      const DataSet& data = problem_.data[set];
      const auto shift = unknowns_.find(set, Nuisance::shift);
      if (!shift || !data.experiment.is_along_line()) continue;
      double pole = 0;
      if (!data.time.empty()) {
        const auto last_frame = std::ranges::lower_bound(data.time, data.time.back());
        const auto first = data.value.begin() + (last_frame - data.time.begin());
        pole = data.position[std::max_element(first, data.value.end()) - data.value.begin()];
      }
      trial.guesses[1][*shift] = unknowns_[*shift].coordinate.of(pole);
    }
    return trial;
  }

  /// Returns whether the weights have changed by much.
  bool weigh_files_at(const Point& x) {
    if (problem_.entries().size() == problem_.data.size()) return false;
    const bool has_changed = weigh_files(problem_, objective_.residuals(x), request_.tolerance);
    objective_.reweigh();
    return has_changed;
  }

  void fit_cells_alone(const FitProblem::Sets& sets) {
    CellFindings& found = fit_.cells[sets.front()];
    found.fits = own_fits(unknowns_, sets, best_.x, covariance_.local());
    std::vector<OwnFit*> possible;
    std::vector<Trial> trials;
    for (OwnFit& own : found.fits) {
      if (own.problem.data.empty()) continue;
      possible.push_back(&own);
      trials.push_back({.guesses = Unknowns(own.problem).starts(1, 0),
                        .tolerance = search_tolerance,
                        .detail = Trial::Detail::errors});
    }
    const auto job = [&](std::size_t n) {
      const std::vector levels{objective_.levels()[possible[n]->set]};
      return TrialJob{possible[n]->problem, request_.tolerance, levels, trials[n]};
    };
    for (std::size_t n = 0; TrialResult & end : perform_all(trials, job))
      possible[n++]->result = std::move(end);
    found.residuals = judge_own_fits(found.fits, request_.tolerance);
    found.chance_of_pull = covariance_.chance_of_pull(sets.front());
  }

  [[noreturn]] static void give_up(const TrialResult& failure) {
    throw std::runtime_error(
        fmt::format("the model could not be solved from any start. At the case's own values, {}",
                    failure.failed.first_reason));
  }

  TrialResult polished(const TrialResult& end) {
    return descend({{.guesses = {end.x}, .tolerance = final_tolerance}})[0];
  }

  /// Polishes the best fit, with more meshes until it is that of the model at full tolerance.
  void polish_best() {
    for (bool is_settled = false; !is_settled;) {
      best_ = polished(best_);
      if (std::isnan(best_.deviance)) give_up(best_);
      fit_.curves.clear();
      is_settled = true;
      for (std::size_t set = 0; set < problem_.data.size(); ++set) {
        if (fit_.curves.emplace_back(final_curve(objective_, set, best_.x, request_.tolerance))
                .needs_finer_search) {
          objective_.add_level(set);
          is_settled = false;
        }
      }
    }
    fit_.search.converged = best_.converged;
    covariance_ = Covariance(unknowns_, objective_.linearise(best_.x, true));
    allowed_.push_back({best_, 0});
  }

  void move_to(const TrialResult& better) {
    const double gain = best_.deviance - better.deviance;
    best_ = better;
    fit_.search.gain_by_profiling += gain;
    for (ProfilePoint& seen : allowed_) seen.rise += gain;
    std::erase_if(allowed_, [&](const ProfilePoint& seen) { return seen.rise >= highest_rise_; });
    polish_best();
  }

  /// If it may, it stops at a better fit that turns up on the way, and returns that.
  std::optional<TrialResult> find_intervals(bool may_move) {
    std::vector<Quantity> quantities;
    for (std::size_t n = 0; n < unknowns_.size(); ++n) {
      if (!unknowns_.is_of_one_file(n))
        quantities.push_back({{{n, 1}}, {}, unknowns_[n].coordinate});
    }
    if (auto better = profile(quantities, may_move, {0.4, 0.75}, fit_.singles)) return better;
    for (std::size_t n = 0; n < unknowns_.size(); ++n) {
      if (unknowns_.is_of_one_file(n))
        fit_.singles.insert(fit_.singles.begin() + std::ptrdiff_t(n),
                            finding_to_first_order(unknowns_, n, best_, covariance_));
    }

    quantities = likely_combinations(unknowns_, fit_.singles, best_, covariance_, allowed_);
    for (std::size_t n = 0; const Prediction& prediction : objective_.predictions()) {
      const double value = best_.predictions[n];
      const Coordinate coordinate =
          prediction.type != Prediction::Type::observable && value > 0
              ? Coordinate{Coordinate::Map::logarithm}
              : Coordinate{Coordinate::Map::asinh, value != 0 ? 1e-3 * std::abs(value) : 1};
      if (std::isfinite(value)) quantities.push_back({{}, n, coordinate});
      ++n;
    }
    if (auto better = profile(quantities, may_move, {0.75, 1}, fit_.predictions)) return better;
    fit_.combinations = fit_.predictions;
    std::erase_if(fit_.predictions, [](const Finding& f) { return !f.quantity.prediction; });
    std::erase_if(fit_.combinations, [](const Finding& f) {
      return f.quantity.prediction || f.verdict != Verdict::determined;
    });
    return std::nullopt;
  }

  /// Follows all profiles side by side. `stretch` is their part of the progress.
  std::optional<TrialResult> profile(const std::vector<Quantity>& quantities, bool may_move,
                                     Bounds stretch, std::vector<Finding>& findings) {
    std::vector<ProfileWalk> walks;
    for (const Quantity& quantity : quantities) {
      for (const int direction : {-1, 1})
        walks.emplace_back(objective_, quantity, direction, best_, covariance_);
    }
    for (const ProfileWalk& walk : walks)
      highest_rise_ = std::max(highest_rise_, interval_rise * walk.first_order().inflation);
    for (double spent = 0;;) {
      std::vector<Trial> trials;
      std::vector<ProfileWalk*> walking;
      for (ProfileWalk& walk : walks) {
        if (std::optional<Trial> trial = walk.next(allowed_)) {
          trials.push_back(std::move(*trial));
          walking.push_back(&walk);
        }
      }
      if (trials.empty()) break;
      const auto count = double(trials.size());
      const std::vector<TrialResult> ends = descend(trials, [&](std::size_t done) {
        context_.progress(
            std::lerp(stretch.low, stretch.high, (spent + double(done)) / (spent + 2 * count)), {},
            fmt::format("intervals: {} ends to find", trials.size()));
      });
      spent += count;
      std::optional<TrialResult> better;
      for (std::size_t n = 0; n < trials.size(); ++n) {
        walking[n]->take(trials[n], ends[n]);
        const double rise = ends[n].deviance - best_.deviance;
        if (rise < highest_rise_) allowed_.push_back({ends[n], rise});
        if (rise < -worth_moving - mesh_noise_ && (!better || ends[n].deviance < better->deviance))
          better = ends[n];
      }
      if (better) better = confirmed(*better);
      if (better && may_move) return better;
      if (better) fit_.search.converged = false;
    }
    findings.clear();
    for (std::size_t n = 0; n < quantities.size(); ++n) {
      findings.push_back(
          finding_of(unknowns_, quantities[n], best_, walks[2 * n], walks[2 * n + 1]));
    }
    return std::nullopt;
  }

  /// Each descent has the meshes of its start, so a gain may be no more than their difference. This
  /// polishes the point on meshes of its own, and returns it if it is still better than the best.
  std::optional<TrialResult> confirmed(const TrialResult& better) {
    const TrialResult found = polished(better);
    if (found.deviance < best_.deviance - worth_moving) return found;
    mesh_noise_ = best_.deviance - better.deviance;
    return std::nullopt;
  }

  /// The predictions have come from the smooth model, and move with their values.
  void solve_best_cells() {
    fit_.cell = unknowns_.cell(best_.x, problem_.main_specimen());
    fit_.steady.emplace(fit_.cell, default_tolerance(fit_.cell), Communicator::self());
    for (std::size_t n = 0; n < problem_.conditions.size(); ++n)
      fit_.conditions.push_back(unknowns_.cell(best_.x, {.condition = n}));
    const std::vector<double> exact =
        predict_precisely(objective_, best_.x, fit_.steady->observables());
    for (Finding& finding : fit_.predictions) {
      const double value = exact[*finding.quantity.prediction];
      if (std::isnan(value)) continue;
      const double factor =
          std::isfinite(value / finding.value) ? std::abs(value / finding.value) : 1;
      finding.interval = {std::min(value, factor * finding.interval.low),
                          std::max(value, factor * finding.interval.high)};
      finding.value = value;
    }
  }

  /// A start agrees if it is as good as the best fit, or has ended at the same place. Starts use
  /// coarse meshes, whose errors can tell apart the deviances of precise data.
  void judge_starts() {
    for (const auto& [end, rise] : starts_) {
      bool is_there = !std::isnan(rise);
      for (std::size_t n = 0; n < unknowns_.size() && is_there; ++n)
        is_there = unknowns_[n].is_linear() || std::abs(end.x[n] - best_.x[n]) < 0.02;
      const double above = is_there ? 0 : rise + fit_.search.gain_by_profiling;
      fit_.search.start_rises.push_back(above);
      fit_.search.agreeing += above < 1 ? 1 : 0;
    }
  }

  FitProblem problem_;
  const FitRequest& request_;
  Context& context_;
  ReplayLog& log_;
  Unknowns unknowns_;
  Objective objective_;
  TrialResult best_;
  Covariance covariance_;
  double highest_rise_ = interval_rise;  ///< at which the interval of any quantity ends
  double mesh_noise_ = 0;                ///< the largest gain in deviance that has proved false
  std::vector<ProfilePoint> starts_;     ///< where each has ended
  std::vector<ProfilePoint> allowed_;    ///< all points so far that the data may allow
  Fit fit_;
};

}  // namespace

void perform(const TrialJob& job, JobResult& result) {
  const Unknowns unknowns(job.problem);
  const TrialResult end = Objective(unknowns, job.tolerance, job.levels).descend(job.trial);
  if (!std::isnan(end.deviance)) result.trial = end;
  result.unsolvable = end.failed.first_reason;
}

Fit find_fit(const FitRequest& request, Context& context) {
  ReplayLog log(request.threads, context);
  Fitter as_asked(with_kymographs_recognised(request.input.problem, request.tolerance), request,
                  log, context);
  as_asked.search();
  const auto with_immobile = as_asked.find_immobile_protein();
  if (!with_immobile) return as_asked.conclude();
  Fitter freer(with_immobile->first, request, log, context);
  freer.search(with_immobile->second);
  return freer.conclude();
}

}  // namespace filapol

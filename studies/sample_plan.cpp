#include "studies/sample_plan.h"

#include <fmt/format.h>

#include "fitting/draws.h"
#include "fitting/pick_freeze.h"
#include "fitting/statistics.h"
#include "model/design.h"
#include "model/digest.h"
#include "studies/any_report.h"
#include "studies/fit_search.h"

namespace filapol {
namespace {

/// The values of the spread keys at the first of some shares of their distributions.
std::vector<Setting> spread_at(std::span<const Spread> spreads, std::span<const double> shares) {
  std::vector<Setting> settings;
  for (const auto& [key, law, median, factor] : spreads) {
    const double share = shares[settings.size()];
    const double power = law == Spread::Law::log_normal ? normal_quantile(share) : 2 * share - 1;
    settings.emplace_back(key, median * std::pow(factor, power), "--spread");
  }
  return settings;
}

/// With all but its jobs.
SamplePlan start_plan(const UncertaintyRequest& request, std::size_t usual_samples,
                      std::size_t width) {
  const std::size_t samples = request.samples.value_or(usual_samples);
  if (const std::size_t most = Design::most_points / width; samples > most) {
    throw InputError(
        fmt::format("each sample takes {} solves, so ask for at most {} samples.", width, most));
  }
  const std::vector medians(request.spreads.size(), 0.5);
  return {samples, width, request.cell.with(spread_at(request.spreads, medians)).resolve()};
}

SamplePlan plan_for_case(const UncertaintyRequest& request) {
  const std::size_t inputs = request.spreads.size();
  if (inputs == 0) {
    throw InputError(
        "say what is uncertain, as in --spread D_M=2 for a factor 2, or --spread k_MB=0.05:0.2 for "
        "a range. Or give the folder of a fit in place of the case.");
  }
  SamplePlan plan = start_plan(request, 1024, points_per_sample(inputs));
  SweepAxis table;
  for (const Spread& spread : request.spreads) table.keys.push_back(spread.key);
  for (const auto& shares : pick_freeze_points(inputs, plan.samples, request.seed)) {
    for (const Setting& setting : spread_at(request.spreads, shares))
      table.values.push_back(setting.value);
  }
  const auto design = std::make_shared<const Design>(std::vector{table}, request.cell);
  plan.varied = [design](std::size_t n) { return design->settings(n); };
  plan.job = [design, &request](std::size_t n) {
    return SampleJob{request.cell, design->settings(n)};
  };
  return plan;
}

/// The problem that the fit has solved in the end, with what it has found out about its data.
FitProblem problem_as_solved(FitProblem problem, const FitSummary& fit) {
  for (std::size_t n = 0; const FitProblem::Sets sets : problem.entries()) {
    const FittedData& entry = fit.data.at(n++);
    for (const std::size_t set : sets)
      problem.data[set].experiment.over_scan_before = entry.normalised;
    DataSet& first = problem.data[sets.front()];
    if (first.may_be_immobile && entry.mobile_fraction && entry.mobile_fraction->fitted == true)
      first[Nuisance::mobile_fraction].bounds = mobile_fraction_bounds;
  }
  return problem;
}

std::shared_ptr<const FitDraws> draws_from(const FitProblem& asked, const FitReport& report) {
  const FitProblem problem = problem_as_solved(asked, report.fit);
  const Unknowns unknowns(problem);
  const FittedValues fitted = report.fit.unknowns();
  Point best;
  for (std::size_t n = 0; n < unknowns.size(); ++n) {
    const FittedValue* found = fitted.find(name_of_unknown(unknowns, n));
    if (found == nullptr)
      throw InputError(fmt::format("this fit is from a version that did not fit {}. Run it again.",
                                   name_of_unknown(unknowns, n)));
    best.push_back(unknowns[n].coordinate.of(found->value));
  }
  return std::make_shared<const FitDraws>(problem, unknowns.clamped(best),
                                          report.settings.tolerance);
}

/// The unknown keys that this cell takes, and that none of the `changes` replaces.
std::vector<std::string> keys_in_effect(const Unknowns& unknowns, const Specimen& specimen,
                                        std::span<const Setting> changes) {
  const Point start = unknowns.starts(1, 0).front();
  const std::vector<Setting> all = unknowns.specification(start, specimen).with(changes).settings();
  std::vector<std::string> keys;
  for (const Setting& setting : all) {
    bool is_unknown = false;
    for (std::size_t n = 0; n < unknowns.size(); ++n)
      is_unknown =
          is_unknown || (unknowns[n].is_key_of(specimen) && unknowns[n].name == setting.key);
    // Only what a file or an option has set has an origin.
    if (is_unknown && setting.origin.empty()) keys.push_back(setting.key);
  }
  return keys;
}

SamplePlan plan_for_fit(const UncertaintyRequest& request) {
  SamplePlan plan = start_plan(request, 256, 1);
  const FittedCase& fit = *request.fit;
  const FitReport& report = *fit.report->as<FitReport>();
  const std::shared_ptr<const FitDraws> draws = draws_from(fit.problem, report);
  const Specimen specimen =
      request.condition ? Specimen{request.condition} : fit.problem.main_specimen();
  const auto shares = std::make_shared<const std::vector<std::vector<double>>>(
      sample_points(draws->dimension() + request.spreads.size(), plan.samples, request.seed));
  const auto spread = [=, &request](std::size_t n) {
    return spread_at(request.spreads, std::span((*shares)[n]).subspan(draws->dimension()));
  };
  const auto changes = [=, &fit](std::size_t n) {
    std::vector<Setting> all = spread(n);
    for (const Setting& change : fit.changes) {
      if (std::ranges::count(all, change.key, &Setting::key) == 0) all.push_back(change);
    }
    return all;
  };

  UncertaintySettings::Drawn& drawn = plan.drawn.emplace();
  if (specimen.condition && !specimen.set)
    drawn.condition = fit.problem.conditions[*specimen.condition].name;
  drawn.keys = keys_in_effect(draws->unknowns(), specimen, changes(0));
  if (drawn.keys.empty() && request.spreads.empty())
    throw InputError(
        "no fitted or assumed key is left in this cell, so nothing is uncertain. Use solve.");
  std::vector<FitDraws::Draw> some;
  for (const std::vector<double>& point : sample_points(draws->dimension(), 16, 0))
    some.push_back(draws->draw(point));
  drawn.refitted = draws->need_fitting(some);
  drawn.digest =
      Digest().add(std::array{double(report.settings.digest), report.fit.chi_square}).value();

  const auto cell_of = [=](const Point& x) { return draws->unknowns().specification(x, specimen); };
  plan.varied = [=](std::size_t n) {
    std::vector<Setting> all = cell_of(draws->draw((*shares)[n]).x).settings();
    std::erase_if(all,
                  [&](const Setting& s) { return std::ranges::count(drawn.keys, s.key) == 0; });
    append(all, spread(n));
    return all;
  };
  plan.job = [=, tolerance = report.settings.tolerance](std::size_t n) {
    auto [x, moved, trial] = draws->draw((*shares)[n]);
    SampleJob job{cell_of(x), changes(n)};
    if (drawn.refitted)
      job.refit = {{std::move(moved), tolerance, {}, trial}, specimen, drawn.keys};
    return job;
  };
  return plan;
}

}  // namespace

SamplePlan plan_samples(const UncertaintyRequest& request) {
  return request.fit ? plan_for_fit(request) : plan_for_case(request);
}

}  // namespace filapol

#include "studies/sample_plan.h"

#include <fmt/format.h>

#include "fitting/draws.h"
#include "fitting/pick_freeze.h"
#include "fitting/statistics.h"
#include "model/design.h"
#include "model/digest.h"
#include "studies/any_report.h"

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

/// A plan that has its size and its centre, and still lacks its points.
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
  for (std::size_t n = 0; const FitProblem::Sets& sets : problem.entries()) {
    const FittedData& entry = fit.data.at(n++);
    for (const std::size_t set : sets)
      problem.data[set].experiment.over_scan_before = entry.normalised;
    DataSet& first = problem.data[sets.front()];
    if (first.may_be_immobile && entry.mobile_fraction && entry.mobile_fraction->fitted == true)
      first[Nuisance::mobile_fraction].bounds = mobile_fraction_bounds;
  }
  return problem;
}

/// The entries of a fit's report among which that of an unknown is.
FittedValues entries_with(const Unknowns& unknowns, std::size_t n, const FitSummary& fit) {
  const Unknown& unknown = unknowns[n];
  if (unknown.condition)
    return fit.conditions.begin()[std::ptrdiff_t(*unknown.condition)].second.parameters;
  if (!unknown.set) return unknown.prior ? fit.assumed : fit.parameters;
  const std::vector<FitProblem::Sets> entries = unknowns.problem().entries();
  const auto entry =
      std::ranges::lower_bound(entries, *unknown.set, {}, [](auto sets) { return sets.back(); });
  const FittedData& data = fit.data.at(entry - entries.begin());
  if (unknowns.is_of_one_file(n)) return data.files.at(*unknown.set - entry->front()).adjustments;
  return unknown.nuisance ? data.nuisances() : data.parameters;
}

std::shared_ptr<const FitDraws> draws_from(const FitProblem& asked, const FitReport& report) {
  const FitProblem problem = problem_as_solved(asked, report.fit);
  const Unknowns unknowns(problem);
  Point best;
  for (std::size_t n = 0; n < unknowns.size(); ++n) {
    const FittedValues entries = entries_with(unknowns, n, report.fit);
    if (!entries.contains(unknowns[n].name))
      throw InputError(fmt::format("this fit is from a version that did not fit {}. Run it again.",
                                   unknowns.name(n)));
    best.push_back(unknowns[n].coordinate.of(entries.at(unknowns[n].name).value));
  }
  return std::make_shared<const FitDraws>(problem, unknowns.clamped(best),
                                          report.settings.tolerance);
}

/// The unknown keys that this cell takes, and that none of the `changes` replaces.
std::vector<std::string> keys_in_effect(const Unknowns& unknowns, const Specimen& specimen,
                                        std::span<const Setting> changes) {
  const FitProblem& problem = unknowns.problem();
  const auto parameter_of = [&](const std::string& key) {
    return is_of_shape(key) ? std::string_view(key) : problem.base.network().key(key).parameter;
  };
  std::vector<std::string> keys;
  const auto apply = [&](std::span<const Setting> settings, std::span<const FreeKey> free) {
    const auto replace = [&](const Setting& later) {
      std::erase_if(keys, [&](const std::string& key) {
        return parameter_of(key) == parameter_of(later.key);
      });
    };
    std::ranges::for_each(settings, replace);
    std::ranges::for_each(free, replace, &FreeKey::start);
    for (const FreeKey& key : free) keys.push_back(key.start.key);
  };
  apply({}, problem.free);
  for (const Assumption& assumed : problem.assumed) apply({}, {&assumed.key, 1});
  if (const auto n = specimen.condition)
    apply(problem.conditions[*n].settings, problem.conditions[*n].free);
  if (const auto n = specimen.set) apply(problem.data[*n].settings, problem.data[*n].free);
  apply(changes, {});
  return keys;
}

/// The first bleach of this cell, if not all of its protein is taken to be mobile.
std::optional<std::size_t> bleach_with_immobile(const FitProblem& problem,
                                                const Specimen& specimen) {
  for (const std::size_t set : problem.all_sets()) {
    if (!problem.data[set].experiment.has_bleach() || problem.specimen_of(set) != specimen)
      continue;
    const Adjustment& fraction =
        problem.data[problem.owner(set, Nuisance::mobile_fraction)][Nuisance::mobile_fraction];
    return fraction.bounds || fraction.value != 1 ? std::optional(set) : std::nullopt;
  }
  return std::nullopt;
}

Named<double> values_of(const Specification& cell, std::span<const std::string> keys) {
  Named<double> values;
  for (const Setting& setting : cell.settings()) {
    if (std::ranges::count(keys, setting.key) > 0) values[setting.key] = setting.value;
  }
  return values;
}

SamplePlan plan_for_fit(const UncertaintyRequest& request) {
  const FittedCase& fit = *request.fit;
  const FitReport& report = *fit.report->as<FitReport>();
  const std::shared_ptr<const FitDraws> draws = draws_from(fit.problem, report);
  std::vector<FitDraws::Draw> some;
  for (const std::vector<double>& point : sample_points(draws->dimension(), 16, 0))
    some.push_back(draws->draw(point));
  const bool refitted = draws->need_fitting(some);
  SamplePlan plan = start_plan(request, refitted ? 256 : 1024, 1);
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

  DrawnFit& drawn = plan.drawn.emplace();
  if (specimen.condition && !specimen.set)
    drawn.condition = fit.problem.conditions[*specimen.condition].name;
  drawn.keys = keys_in_effect(draws->unknowns(), specimen, changes(0));
  if (drawn.keys.empty() && request.spreads.empty())
    throw InputError(
        "no fitted or assumed key is left in this cell, so nothing is uncertain. Use solve.");
  drawn.refitted = refitted;
  drawn.digest =
      Digest().add(std::array{double(report.settings.digest), report.fit.chi_square}).value();

  const std::optional<std::size_t> bleached =
      bleach_with_immobile(draws->unknowns().problem(), specimen);
  if (bleached) drawn.mobile_as = fit.problem.data[*bleached].name;

  plan.varied = [=](std::size_t n) {
    std::vector<Setting> all;
    const Specification cell =
        draws->unknowns().specification(draws->draw((*shares)[n]).x, specimen);
    for (const auto& [key, value] : values_of(cell, drawn.keys)) all.emplace_back(key, value);
    append(all, spread(n));
    return all;
  };
  plan.job = [=, tolerance = report.settings.tolerance](std::size_t n) {
    auto [x, moved, trial] = draws->draw((*shares)[n]);
    return SampleJob{
        .settings = changes(n),
        .draw = {{std::move(moved), x, drawn.refitted ? std::optional(trial) : std::nullopt,
                  tolerance, specimen, drawn.keys, bleached}}};
  };
  return plan;
}

}  // namespace

DrawnCell cell_of(const FitDraw& draw) {
  const Unknowns unknowns(draw.problem);
  Point x = draw.x;
  if (draw.trial) {
    const TrialResult end = Objective(unknowns, draw.tolerance).descend(*draw.trial);
    if (std::isnan(end.deviance)) throw Unsolvable(end.failed.first_reason);
    x = end.x;
  }
  const Specification cell = unknowns.specification(x, draw.specimen);
  return {Specification(cell.resolve()), values_of(cell, draw.keys),
          draw.bleached ? unknowns.adjustment(x, *draw.bleached, Nuisance::mobile_fraction) : 1};
}

SamplePlan plan_samples(const UncertaintyRequest& request) {
  return request.fit ? plan_for_fit(request) : plan_for_case(request);
}

}  // namespace filapol

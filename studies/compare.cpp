#include "studies/compare.h"

#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "model/errors.h"
#include "model/stopwatch.h"
#include "studies/any_report.h"
#include "studies/context.h"
#include "text/strings.h"

namespace filapol {
namespace {

using Circumstances = Named<Circumstance>;

ComparedResult describe_result(const NamedResult& result) {
  const AnyReport& report = *result.report;
  ComparedResult entry{
      result.name,        std::string(report.command()), report->command_line, report->title,
      report->cell.shape, report->cell.parameters,       report->cell.drives};
  if (const auto* evolution = report.as<EvolveReport>()) entry.time = evolution->settings.until;
  if (const auto* fit = report.as<FitReport>()) {
    for (const FittedValues& group : {fit->fit.keys(), fit->fit.ratios(), fit->fit.predictions}) {
      for (const auto& [name, found] : group)
        entry.fitted[name] = {found.value, found.interval, found.verdict, found.unit};
    }
  }
  const auto* sampled = report.as<UncertaintyReport>();
  for (const std::string& name : headline_names(report->network())) {
    const Distribution* spread = sampled ? sampled->uncertainty.find(name) : nullptr;
    if (spread == nullptr) continue;
    for (const std::string& level : spread->quantiles.names())
      entry.quantiles[name][level] = spread->quantile(level);
  }
  return entry;
}

Warnings inherited_warnings(const NamedResult& result) {
  const AnyReport& report = *result.report;
  Warnings warnings = report->warnings;
  if (report->failures.count > 0) {
    warnings.push_back({"result_incomplete",
                        fmt::format("{} of its points failed, or missed a limit or the tolerance.",
                                    report->failures.count)});
  }
  if (report->state.accuracy && !report->state.accuracy->met)
    warnings.push_back({"result_incomplete", "it missed its tolerance. Its errors still apply."});
  for (Warning& warning : warnings) warning.message.insert(0, "in " + result.name + ": ");
  return warnings;
}

/// The state of the one cell that it is about, if there is just one.
std::optional<StateReport> only_state(const AnyReport& report) {
  if (!report->state.observables.empty()) return report->state;
  if (report->points.size() != 1) return std::nullopt;
  const PointReport only = report->points.to_vector().front();
  return only.is_solved() ? std::optional(only.state) : std::nullopt;
}

Circumstance number_or_range(double least, double most) {
  return least == most ? Circumstance(least) : std::array{least, most};
}

/// Over all solved points, if it has any.
Circumstances parameters_of(const Report& report) {
  std::vector<double> least;
  std::vector<double> most;
  const auto take = [&](const Cell& cell) {
    if (least.empty()) least = most = cell.values;
    for (std::size_t slot = 0; slot < least.size(); ++slot) {
      least[slot] = std::min(least[slot], cell.values[slot]);
      most[slot] = std::max(most[slot], cell.values[slot]);
    }
  };
  report.points.for_each([&](const PointReport& point) {
    if (!point.time && point.is_solved()) take(report.cell.with(point.parameters));
  });
  if (least.empty()) take(report.resolved_cell());

  Circumstances all{{"shape", report.cell.shape_name()}};
  for (std::size_t slot = 0; const Key& key : report.network().parameters()) {
    const bool is_absent = key.name == "copies" && most[slot] == 0;
    all[key.name] = is_absent ? Circumstance() : number_or_range(least[slot], most[slot]);
    ++slot;
  }
  return all;
}

/// Each protein, state, reaction and formula of a declared network, as its case would write it.
Circumstances declarations_of(const NetworkText& text) {
  const auto if_given = [](std::string_view key, const std::string& value) {
    return value.empty() ? "" : fmt::format(", {} = {}", key, value);
  };
  Circumstances all;
  for (const auto& [name, protein] : text.proteins) {
    all["protein " + name] =
        (if_given("copies", protein.copies) + if_given("concentration", protein.concentration))
            .substr(2);
  }
  for (const auto& [name, state] : text.states) {
    std::string words = fmt::format("{}, D = {}", name_of(state.in), state.D) +
                        if_given("v", state.v) + if_given("capacity", state.capacity) +
                        if_given("of", fmt::to_string(fmt::join(state.of, " + ")));
    for (const auto& [key, formula] : state.start) words += if_given(key, formula);
    all["state " + name] = words;
  }
  for (const auto& [name, reaction] : text.reactions) {
    std::string words = reaction.equation + if_given("forward", reaction.forward) +
                        if_given("backward", reaction.backward) + if_given("drive", reaction.drive);
    for (const auto& [form, width] : reaction.zone) words += if_given(form, width);
    all["reaction " + name] = words;
  }
  for (const auto& [name, observable] : text.observables)
    all["formula of " + name] = observable.formula;
  return all;
}

/// The parameters, and what else makes the cell or the question another.
Circumstances circumstances_of(const AnyReport& report) {
  Circumstances all = parameters_of(report.common());
  if (report->cell.network) all.update(declarations_of(report->cell.network->text));
  // These come in this order, whichever result has them.
  for (const char* name : {"initial", "bleach", "half", "target", "adjust", "maximize", "minimize"})
    all[name] = {};
  const auto add_target = [&](const TargetSettings& settings) {
    if (!settings.target.empty())
      all.update({{"target", settings.target}, {"adjust", settings.adjust}});
  };
  if (const auto* solved = report.as<SolveReport>()) add_target(solved->settings);
  if (const auto* swept = report.as<SweepReport>()) add_target(swept->settings);
  if (const auto* evolution = report.as<EvolveReport>()) {
    all["initial"] = evolution->settings.initial;
    if (evolution->settings.bleach) all["bleach"] = *evolution->settings.bleach;
    if (evolution->settings.half) all["half"] = true;
  }
  if (const auto* optimum = report.as<OptimizeReport>()) {
    const OptimizeSettings& settings = optimum->settings;
    all[settings.maximize.empty() ? "minimize" : "maximize"] = settings.objective();
    for (const auto& limit : settings.limits) {
      const auto [least, most] = std::ranges::minmax(limit.values());
      all[limit.name()] = number_or_range(least, most);
    }
    for (const auto& [key, ends] : settings.free)
      all["bounds of " + key] = std::array{ends.low, ends.high};
  }
  if (const auto* sampled = report.as<UncertaintyReport>()) {
    if (sampled->settings.bleach) all["bleach"] = *sampled->settings.bleach;
    if (sampled->settings.half) all["half"] = true;
    for (const auto& [key, spread] : sampled->settings.spreads)
      all["spread of " + key] = fmt::format("{}, factor {:.7g}", spread.law, spread.factor);
  }
  return all;
}

/// Errors add as bounds do. A denominator that its error could turn into zero gives no ratio.
Estimate ratio_of(const Estimate& above, const Estimate& below) {
  const double ratio = above.value / below.value;
  if (!std::isfinite(ratio) || !std::isfinite(below.value) ||
      !(std::abs(below.value) > below.error))
    return {NAN, 0};
  return {ratio + 0.0,
          (above.error + std::abs(ratio) * below.error) / (std::abs(below.value) - below.error)};
}

void add_ratios(ComparedValues& compared) {
  for (const auto& [name, entries] : compared.values) {
    const Estimate* first = nullptr;
    for (const std::optional<Observation>& entry : entries) {
      std::optional<Estimate>& ratio = compared.ratios[name].emplace_back();
      if (!entry) continue;
      ratio = first != nullptr ? ratio_of(*entry, *first) : Estimate{1, 0};
      if (first == nullptr) first = &*entry;
    }
  }
}

/// Where the points of several results lie. Tables that have the same columns of labels name their
/// rows by those, and by the keys that differ under one label.
class Places {
 public:
  explicit Places(std::span<const NamedResult> results) {
    std::set<std::set<std::string>> columns;
    for (const auto& [name, report, path] : results) {
      if (report->as<SweepReport>() == nullptr || only_state(*report)) continue;
      std::map<Named<std::string>, Named<double>> first_of_label;
      (*report)->points.for_each([&](const PointReport& point) {
        const std::vector<std::string> names = point.labels.names();
        columns.emplace(names.begin(), names.end());
        const Named<double>& first =
            first_of_label.emplace(point.labels, point.varied).first->second;
        for (const auto& [key, value] : point.varied)
          if (first.at(key) != value) beside_labels_.insert(key);
      });
    }
    by_labels_ = columns.size() == 1 && !columns.begin()->empty();
  }

  [[nodiscard]] Circumstances of(const PointReport& point) const {
    const bool by_labels = by_labels_ && !point.labels.empty();
    Circumstances place;
    if (by_labels) place.assign(point.labels.begin(), point.labels.end());
    for (const auto& [key, value] : point.place())
      if (!by_labels || beside_labels_.contains(key)) place[key] = value;
    return place;
  }

 private:
  bool by_labels_ = false;
  std::set<std::string> beside_labels_;
};

class Comparison {
 public:
  explicit Comparison(std::span<const NamedResult> results) : results_(results) {
    const auto add_new = [](std::vector<std::string>& names, std::string_view name) {
      if (std::ranges::count(names, name) == 0) names.emplace_back(name);
    };
    for (const NamedResult& result : results) {
      cells_.push_back(only_state(*result.report));
      const Network& network = (*result.report)->network();
      for (const ObservableInfo& observable : network.observables)
        add_new(observable_names_, observable.name);
      for (const std::string& name : headline_names(network)) add_new(headline_names_, name);
    }
    add_new(headline_names_, common_info(Observable::recovery).name);
  }

  [[nodiscard]] Named<std::vector<Circumstance>> differences() const {
    Named<std::vector<Circumstance>> all;
    for (std::size_t n = 0; n < results_.size(); ++n) {
      for (const auto& [key, value] : circumstances_of(*results_[n].report))
        entry_of(all, key, n) = value;
    }
    std::erase_if(all, [](const auto& entry) {
      return std::ranges::count(entry.second, entry.second[0]) == std::ssize(entry.second);
    });
    return all;
  }

  [[nodiscard]] ComparedValues single_cells() const {
    ComparedValues compared;
    for (const std::string& name : observable_names_) {
      for (std::size_t n = 0; n < cells_.size(); ++n)
        if (cells_[n]) enter_value(compared, name, *cells_[n], n);
    }
    add_ratios(compared);
    return compared;
  }

  [[nodiscard]] std::vector<Match> matches() const {
    const Places places(results_);
    std::vector<Match> matches;
    std::map<std::map<std::string, Circumstance>, std::size_t> numbers;
    for (std::size_t n = 0; n < results_.size(); ++n) {
      if (is_single(n)) continue;
      (*results_[n].report)->points.for_each([&](const PointReport& point) {
        if (!point.is_solved()) return;
        const Circumstances place = places.of(point);
        const auto [known, is_new] =
            numbers.try_emplace({place.begin(), place.end()}, matches.size());
        if (is_new) matches.push_back({{}, place});
        enter_point(matches[known->second], point, n);
      });
    }
    for (Match& match : matches) {
      const Circumstance* time = match.at.find("time");
      if (time != nullptr && std::holds_alternative<double>(*time)) continue;
      for (std::size_t n = 0; n < results_.size(); ++n)
        if (is_single(n)) enter_point(match, {*cells_[n]}, n);
    }
    std::erase_if(matches, [](const Match& match) {
      const auto& entries = match.values.front().second;
      return std::ranges::count_if(entries, [](const auto& entry) { return bool(entry); }) < 2;
    });
    for (Match& match : matches) add_ratios(match);
    return matches;
  }

 private:
  [[nodiscard]] bool is_single(std::size_t n) const {
    return cells_[n] && results_[n].report->as<EvolveReport>() == nullptr;
  }

  /// The entry of one result in the list of that name, which is made if need be.
  template <class Entry>
  Entry& entry_of(Named<std::vector<Entry>>& lists, std::string_view name, std::size_t n) const {
    lists[name].resize(results_.size());
    return lists[name][n];
  }

  void enter_value(ComparedValues& compared, std::string_view name, const StateReport& state,
                   std::size_t n) const {
    if (const Observation* found = state.find(name)) entry_of(compared.values, name, n) = *found;
  }

  /// The observables of a point or a frame, and those of its keys that its place does not tell.
  void enter_point(Match& match, const PointReport& point, std::size_t n) const {
    for (const std::string& name : headline_names_) enter_value(match, name, point.state, n);
    const auto enter_key = [&](const std::string& key, const Estimate& estimate) {
      entry_of(match.values, key, n) = {
          estimate, std::string((*results_[n].report)->network().key(key).kind.unit)};
    };
    if (const auto& target = point.state.target) enter_key(target->adjusted.name, target->adjusted);
    for (const auto& [key, value] : point.varied)
      if (!match.at.contains(key)) enter_key(key, {value, 0});
  }

  std::span<const NamedResult> results_;
  std::vector<std::optional<StateReport>> cells_;
  std::vector<std::string> observable_names_, headline_names_;  ///< of any of the results
};

void compare_fits(CompareReport& report, std::span<const NamedResult> results) {
  std::vector<NamedFit> fits;
  for (const NamedResult& result : results) {
    if (const auto* fit = result.report->as<FitReport>()) fits.emplace_back(result.name, &fit->fit);
  }
  if (fits.empty()) return;
  std::vector<std::string> names(fits.size());
  std::ranges::transform(fits, names.begin(), &NamedFit::first);
  report.warnings.push_back(
      {"fit_compared",
       fmt::format("in {}: the errors of the observables and their ratios are those of "
                   "solving the best cell. What the data allow is in the intervals.",
                   in_words(names))});
  if (fits.size() < 2) return;
  if (const std::optional<std::string> reason = why_not_rankable(fits)) {
    report.warnings.insert(
        report.warnings.begin(),
        {"not_ranked",
         fmt::format("these fits are of different data, so they are not ranked: {}. To "
                     "rank models, fit each to the same tables, read in the same way.",
                     *reason)});
    return;
  }
  auto [ranked, verdict] = rank(fits);
  report.ranking = std::move(ranked);
  report.ranking_verdict = std::move(verdict);
}

void require_comparable(std::span<const NamedResult> results) {
  if (results.size() < 2)
    throw InputError("compare needs two or more results, as in filapol compare wild-type mutant.");
  for (const auto& [name, report, path] : results) {
    if ((*report)->cell.parameters.empty()) {
      throw InputError(fmt::format("{} is a result of {}, which describes no cell. Leave it out.",
                                   excerpt(path.empty() ? name : path), report->command()));
    }
    if (name.empty() || std::ranges::count(results, name, &NamedResult::name) > 1) {
      throw InputError(
          fmt::format("the name '{}' does not tell the results apart. Give each one of its own.",
                      excerpt(name)));
    }
  }
}

}  // namespace

PointList states_of(const Report& report) {
  if (!report.points.empty()) return report.points;
  return PointList({{.state = report.state, .parameters = report.cell.parameters}});
}

CompareReport study(const CompareRequest& request, Context& context) {
  const Stopwatch stopwatch;
  require_comparable(request.results);
  CompareReport report;
  std::vector<std::string>& names = report.settings.results;
  for (const NamedResult& result : request.results) {
    names.push_back(result.name);
    report.results.push_back(describe_result(result));
    append(report.warnings, inherited_warnings(result));
  }
  report.settings.digest = request.digest;
  report.title =
      fmt::format("{} against {}", names[0], fmt::join(std::span(names).subspan(1), ", "));
  context.begin(report);

  const Comparison comparison(request.results);
  report.plots = request.plots;
  report.differences = comparison.differences();
  report.cells = comparison.single_cells();
  report.matches = comparison.matches();
  compare_fits(report, request.results);
  report.sources = request.results;
  report.timing.compute_seconds = stopwatch.seconds();
  return report;
}

}  // namespace filapol

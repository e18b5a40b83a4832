#include "studies/fit.h"

#include <fmt/format.h>

#include "model/digest.h"
#include "model/errors.h"
#include "model/stopwatch.h"
#include "solver/stability/growth_rates.h"
#include "studies/any_report.h"
#include "studies/context.h"
#include "studies/fit_search.h"
#include "text/digits.h"
#include "text/strings.h"

namespace filapol {
namespace {

FitSettings settings_of(const FitRequest& request) {
  const auto& [problem, sources, files] = request.input;
  FitSettings settings{request.starts, request.seed, request.tolerance};
  settings.problem[shape_key] = std::string(name_of(problem.base.shape()));
  if (!problem.base.mirror()) settings.problem[shape_key] = std::string("whole rod");
  for (const Setting& setting : problem.base.settings())
    settings.problem[setting.key] = setting.value;
  FitSettings::Part bounds;
  for (const FreeKey& key : problem.free) bounds[key.start.key] = key.bounds;
  if (!bounds.empty()) settings.problem["bounds"] = bounds;
  for (std::size_t set = 0; const FitInput::Source& source : sources) {
    FitSettings::Part data(source.keys.begin(), source.keys.end());
    data["checksum"] = Digest().add(files.at(source.copy)).value();
    settings.problem[fmt::format("data_{}", ++set)] = data;
  }
  Digest digest;
  for (const auto& [name, text] : files) digest.add(text);
  settings.digest = digest.value();
  return settings;
}

void require_states_for_data(const FitProblem& problem) {
  for (const DataSet& data : problem.data) {
    const Compartment place = data.experiment.place();
    if (problem.base.network().has(place)) continue;
    throw InputError(
        fmt::format("'{}' is measured on the {}, where this network has no state. Add one, or "
                    "leave those data out.",
                    excerpt(data.name), name_of(place)));
  }
}

/// If the dense line cannot be solved, the model at the data's own positions stands in for it.
void add_line(FittedData& entry, const Fit& found, std::size_t set) {
  const DataSet& data = found.problem.data[set];
  if (data.experiment.kind == Measured::kymograph) return;
  Line line{data.position, found.curves[set].fitted};
  FailedPoints().attempt([&] { line = line_through(found.problem, set, found.curves); });
  entry.line_position = std::move(line.position);
  entry.line_value = std::move(line.value);
}

/// Of the conditions and the data sets whose best cells differ from the main one.
Warnings stability_of_other_cells(const FitReport& report, const Cell& main) {
  std::vector<std::vector<double>> seen{main.values};
  Warnings all;
  const auto check = [&](const Cell& cell, const std::string& whose) {
    if (!has_feedback(cell) || std::ranges::count(seen, cell.values) > 0) return;
    seen.push_back(cell.values);
    const Result checked = checked_for_stability({cell}, Ladder(cell, Communicator::self()));
    Warnings found = stability_warnings(checked);
    append(found, checked.warnings);
    for (const auto& [code, message] : found)
      all.push_back({code, fmt::format("in the best cell of {}: {}", whose, message)});
  };
  for (const auto& [name, condition] : report.fit.conditions)
    check(report.cell.with(condition.cell), fmt::format("the condition '{}'", excerpt(name)));
  for (const FittedData& data : report.fit.data) {
    if (data.cell) check(*data.cell, fmt::format("'{}'", excerpt(data.name)));
  }
  return all;
}

void add_within(FittedValues& all, const FittedValues& entries, std::string_view owner) {
  for (const auto& [name, entry] : entries) all.emplace_back(name_within(name, owner), entry);
}

}  // namespace

std::string FittedValue::format(double number) const {
  const double width = interval.high - interval.low;
  const double extra = width > 0 ? std::floor(std::log10(std::abs(number) / width)) : 0;
  return format_number(number, 3 + int(std::fmin(std::fmax(extra, 0), 7)));
}

std::string FittedValue::format_interval() const {
  const auto end = [&](std::size_t side, double number) {
    return is_open(side) ? "(" + format(number) + ")" : format(number);
  };
  return fmt::format("{} to {}", end(0, interval.low), end(1, interval.high));
}

FittedValues FittedData::nuisances() const {
  FittedValues all;
  const ByNuisance<std::optional<FittedValue>> entries{
      {blur, shift, scale, offset, mobile_fraction, cytosol, depth}};
  for (const Nuisance which : all_nuisances) {
    if (entries[which]) all[name_of(which)] = *entries[which];
  }
  return all;
}

FittedValues FittedData::adjustments() const {
  FittedValues all = nuisances();
  std::erase_if(all, [](const auto& named) {
    return named.second.verdict.empty() || !named.second.same_as.empty();
  });
  return all;
}

FittedValues FitSummary::keys() const {
  FittedValues all = parameters;
  for (const auto& [name, condition] : conditions) add_within(all, condition.parameters, name);
  for (const FittedData& set : data) add_within(all, set.parameters, set.name);
  return all;
}

FittedValues FitSummary::adjustments() const {
  FittedValues all;
  for (const FittedData& set : data) add_within(all, set.adjustments(), set.name);
  return all;
}

FittedValues FitSummary::ratios() const {
  FittedValues all;
  for (const auto& [name, condition] : conditions)
    add_within(all, condition.ratios, name + " / " + conditions.front().first);
  return all;
}

std::size_t FitReport::find_condition(std::string_view name) const {
  std::vector<std::string_view> names;
  for (const auto& condition : fit.conditions) names.push_back(condition.first);
  if (const std::size_t found = find_name(name, names); found < names.size()) return found;
  throw InputError(fmt::format(
      "this fit has no condition '{}'{}", excerpt(name),
      names.empty() ? ", nor any other. Leave it out." : "; " + suggestion(name, names)));
}

Warnings FitReport::inherited_warnings() const {
  Warnings all = warnings;
  for (Warning& warning : all) warning.message.insert(0, "in the fit: ");
  return all;
}

FitReport study(const FitRequest& request, Context& context) {
  require_sensible(request.tolerance);
  require_states_for_data(request.input.problem);
  FitReport report;
  report.settings = settings_of(request);
  context.begin(report);

  const Stopwatch stopwatch;
  const Fit found = find_fit(request, context);
  report.timing.compute_seconds = stopwatch.seconds();

  report.cell = describe_cell(found.cell);
  report.fit = describe_fit(request.input, found);
  report.warnings = fit_warnings(request.input, found, report.fit);
  report.files = request.input.files;
  const SteadyState& steady = found.steady.value();
  const Result best =
      checked_for_stability(steady.resolved({}, context.needs_profiles()), steady.ladder());
  context.show_result(best, "best fit");
  const std::size_t known = report.warnings.size();
  report.set_state_from(best);
  for (Warning& warning : std::span(report.warnings).subspan(known)) {
    if (warning.code == "unstable" && !report.fit.predictions_for.empty())
      warning.message.insert(
          0, fmt::format("in the best cell of '{}': ", excerpt(report.fit.predictions_for)));
  }
  append(report.warnings, stability_of_other_cells(report, best.cell));
  for (std::size_t n = 0; const FitProblem::Sets& sets : found.problem.entries()) {
    if (context.keeps_profiles) add_line(report.fit.data[n++], found, sets.front());
  }
  return report;
}

}  // namespace filapol

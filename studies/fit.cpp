#include "studies/fit.h"

#include <fmt/format.h>

#include "model/digest.h"
#include "model/errors.h"
#include "model/stopwatch.h"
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
    const Compartment place =
        data.experiment.kind == Measured::filament ? Compartment::filament : Compartment::membrane;
    if (problem.base.network().has(place)) continue;
    throw InputError(
        fmt::format("'{}' is measured on the {}, where this network has no state. Add one, or "
                    "leave those data out.",
                    excerpt(data.name), name_of(place)));
  }
}

/// If the dense line cannot be solved, the model at the data's own positions stands in for it.
void add_line(FittedData& entry, const DataSet& data, const FittedCurve& curve) {
  Line line{data.position, curve.fitted};
  FailedPoints().attempt([&] { line = line_through(data, curve); });
  entry.line_position = std::move(line.position);
  entry.line_value = std::move(line.value);
}

FittedValues of_each_set(const std::vector<FittedData>& sets, FittedValues all,
                         FittedValues (*own)(const FittedData&)) {
  for (const FittedData& data : sets) {
    for (const auto& [name, entry] : own(data))
      all.emplace_back(name_within(name, data.name), entry);
  }
  return all;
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

FittedValues FittedData::adjustments() const {
  FittedValues all;
  for (std::size_t n = 0; const FittedValue& entry :
                          {blur, shift, scale, offset, mobile_fraction.value_or(FittedValue{})}) {
    if (entry.fitted == true) all[nuisance_names.at(n)] = entry;
    ++n;
  }
  return all;
}

FittedValues FitSummary::keys() const {
  return of_each_set(data, parameters, [](const FittedData& set) { return set.parameters; });
}

FittedValues FitSummary::adjustments() const {
  return of_each_set(data, {}, [](const FittedData& set) { return set.adjustments(); });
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
  const Result best = found.steady.value().resolved({}, context.needs_profiles());
  context.show_result(best, "best fit");
  report.set_state_from(best);
  for (std::size_t set = 0; set < found.curves.size() && context.keeps_profiles; ++set)
    add_line(report.fit.data[set], found.problem.data[set], found.curves[set]);
  return report;
}

}  // namespace filapol

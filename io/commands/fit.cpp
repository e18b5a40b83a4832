#include <fmt/format.h>

#include "io/base/text.h"
#include "io/commands/commands.h"
#include "io/commands/fit_summary.h"
#include "io/report/fit_figures.h"
#include "io/store/fit_entries.h"
#include "io/store/remarks.h"
#include "model/digest.h"
#include "model/stopwatch.h"

namespace filapol {
namespace {

Json fit_settings(const FitRequest& request, const FitInput& input) {
  Json problem{{"shape", name_of(input.problem.base.shape())}};
  for (const Setting& setting : input.problem.base.settings())
    problem[setting.key] = encode_number(setting.value);
  for (const auto& [start, bounds] : input.problem.free)
    problem["bounds"][start.key] = {bounds.low, bounds.high};
  for (std::size_t set = 0; const FitInput::Source& source : input.sources) {
    Json& data = problem[fmt::format("data_{}", ++set)] = source.keys;
    data["checksum"] = Digest().add(input.files.at(source.copy)).value();
  }
  Digest digest;
  for (const auto& [name, text] : input.files) digest.add(text);
  return {{"starts", request.starts},
          {"seed", request.seed},
          {"tolerance", request.tolerance},
          {"problem", problem},
          {"digest", digest.value()}};
}

std::map<std::string, std::string> files_of(const FitInput& input, const Fit& found,
                                            const Json& summary) {
  std::map<std::string, std::string> files = input.files;
  files["curves.csv"] = curves_csv(summary.at("fit"));
  for (std::size_t set = 0; set < found.curves.size(); ++set) {
    const DataSet& data = found.problem.data[set];
    const std::string title = summary.at("title").get<std::string>() + ", as fitted";
    const std::string text =
        case_with_warnings(data.has_own_cell() ? name_within(title, data.name) : title,
                           found.curves[set].cell, summary);
    if (data.has_own_cell()) files[fmt::format("best-{}.toml", set + 1)] = text;
    if (set == found.problem.main_set()) files["best.toml"] = text;
  }
  return files;
}

std::vector<Gallery> galleries_of(const FitInput& input, const Fit& found, const Json& fit) {
  std::vector<Gallery> galleries{
      {""}, {"Likelihood profiles", profile_figures(fit)}, {"Raw curves"}};
  for (std::size_t set = 0; set < found.curves.size(); ++set) {
    const Line line = line_through(found.problem.data[set], found.curves[set]);
    std::ranges::move(data_figures(fit, set, line.position, line.value),
                      std::back_inserter(galleries[0].figures));
    if (const Measurement& measurement = input.sources[set].measurement; !measurement.raw.empty())
      galleries[2].figures.push_back(raw_figure(fit, set, measurement));
  }
  std::erase_if(galleries, [](const Gallery& gallery) { return gallery.figures.empty(); });
  return galleries;
}

}  // namespace

void execute(const Case& problem, const FitOptions& options, Front& front) {
  Warnings warnings;
  const FitInput input = load_fit(problem, front.quantities(), warnings, front.files());
  for (const Warning& warning : warnings) front.warn(warning);
  FitRequest request{.problem = input.problem};
  request.starts = options.starts.value_or(request.starts);
  request.seed = options.seed.value_or(request.seed);
  request.tolerance = options.tolerance.value_or(request.tolerance);
  request.workers = front.workers(options.threads);
  require_sensible(request.tolerance);
  Json summary = front.start_summary(problem.title, std::nullopt, fit_settings(request, input));
  if (!front.begin(problem.name, summary, {})) return;

  const Stopwatch stopwatch;
  const Fit found = fit(request, front.processes(), front);
  const double seconds = stopwatch.seconds();
  const Json encoded = encode_fit(input, found);
  add_warnings(summary, fit_warnings(input, found, encoded));
  const Result best = found.steady.value().resolved({}, front.needs_profiles());
  add_parameters(summary, found.cell);
  summary["fit"] = encoded;
  add_result(summary, best);
  front.finish(summary, seconds,
               {.profiles = &best.profiles,
                .galleries = [&] { return galleries_of(input, found, encoded); },
                .files = files_of(input, found, summary)});
  front.show(found.cell, best.profiles, {0, 1, "best fit"});
}

}  // namespace filapol

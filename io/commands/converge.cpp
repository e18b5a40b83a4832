#include "studies/converge.h"

#include "exact/closed_form.h"
#include "io/commands/commands.h"
#include "io/report/galleries.h"
#include "model/stopwatch.h"

namespace filapol {
namespace {

Json observable_errors(const Values& values, const Estimates& truth) {
  Json entries;
  for (const auto& [id, value] : values) {
    if (info(id).role != Role::primary) continue;
    const double error = std::abs(value - truth.at(id).value);
    entries[info(id).name] = {
        {"value", encode_number(value)},
        {"error", encode_number(error)},
        {"unit", info(id).unit},
        {"relative_error", encode_number(error / std::abs(truth.at(id).value))}};
  }
  return entries;
}

void add_orders(Json& level, const Json& coarser) {
  const double refinement =
      level["mesh"]["axial"].get<double>() / coarser["mesh"]["axial"].get<double>();
  for (const char* group : {"observables", "profiles"}) {
    for (const auto& [name, entry] : level[group].items()) {
      const double error = decode_number(entry["relative_error"]);
      if (!(error > rounding_level)) continue;
      entry["order"] =
          encode_number(std::log(decode_number(coarser[group][name]["relative_error"]) / error) /
                        std::log(refinement));
    }
  }
}

Json extrapolated(const Parameters& p, const Estimates& estimates, const Estimates& truth) {
  Json entries = encode_observables(p, estimates, Role::primary);
  for (const auto& [id, estimate] : estimates) {
    if (info(id).role != Role::primary) continue;
    entries[info(id).name]["true_error"] =
        encode_number(std::abs(estimate.value - truth.at(id).value));
  }
  return entries;
}

Json encode_levels(const Convergence& study) {
  const auto error = [](double size) { return Json{{"relative_error", encode_number(size)}}; };
  Json levels = Json::array();
  for (const Convergence::Rung& rung : study.rungs) {
    Json level{{"mesh", {{"axial", rung.size.axial}, {"radial", rung.size.radial}}},
               {"seconds", rung.seconds},
               {"observables", observable_errors(rung.observables, study.truth)},
               {"profiles",
                {{"filament", error(rung.filament)},
                 {"membrane", error(rung.membrane)},
                 {"bulk", error(rung.bulk)}}}};
    if (!levels.empty()) add_orders(level, levels.back());
    if (!rung.extrapolated.empty())
      level["extrapolated"] = extrapolated(study.best.parameters, rung.extrapolated, study.truth);
    levels.push_back(std::move(level));
  }
  return levels;
}

}  // namespace

void execute(const Case& problem, const ConvergeOptions& options, Front& front) {
  const Parameters p = problem.specification.resolve();
  Json summary = front.start_summary(problem.title, p, {{"levels", options.levels}});
  if (!front.begin(problem.name, summary, {})) return;

  const Stopwatch stopwatch;
  const Convergence study = converge(p, options.levels, front.processes());
  add_result(summary, study.best);
  summary["truth"] = has_closed_form(p) ? "closed form" : "finer meshes";
  summary["levels"] = encode_levels(study);
  if (!is_well_mixed(p) && is_paper_model(p))
    summary["well_mixed_levels"] =
        encode_levels(converge(with_infinite_D_B(p), options.levels, front.processes()));
  const auto draw = [&] { return std::vector<Gallery>{{"", convergence_figures(summary)}}; };
  front.finish(summary, stopwatch.seconds(), {.profiles = &study.best.profiles, .galleries = draw});
  front.show_levels(study.best, {});
}

}  // namespace filapol

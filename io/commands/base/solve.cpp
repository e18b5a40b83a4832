#include "io/commands/base/solve.h"

#include "io/commands/base/targets.h"
#include "io/input/ranges.h"
#include "io/report/galleries.h"
#include "io/store/run_identity.h"
#include "io/store/scans.h"
#include "studies/base/solve.h"

namespace filapol {
namespace {

struct Listener : Monitor {
  void warn(const Warning& warning) override { heard.push_back(warning); }
  Warnings heard;
};

Json encode_limit(const Result& limit) {
  Json entries = encode_observables(limit.parameters, limit.observables, Role::primary);
  entries.update(encode_observables(limit.parameters, limit.observables, Role::derived));
  return entries;
}

}  // namespace

void execute(const Case& problem, const SolveOptions& options, Front& front) {
  SolveRequest request{.specification = problem.specification,
                       .tolerance = options.tolerance,
                       .sensitivity = options.sensitivity,
                       .profiles = front.needs_profiles(),
                       .scans = front.read(options.scans)};
  if (options.mesh) request.mesh = read_mesh(*options.mesh);
  Json of_target = Json::object();
  request.target = read_target(options.target, front, of_target);
  request = checked(request, front.processes());
  const auto& [specification, tolerance, mesh, target, sensitivity, profiles, scans] = request;
  Json settings =
      mesh ? Json{{"mesh", {mesh->axial, mesh->radial}}} : Json{{"tolerance", *tolerance}};
  if (sensitivity) settings["sensitivity"] = true;
  settings.update(of_target);
  if (target) settings["held"] = held_keys(specification);
  add_scan_settings(settings, scans);
  Json summary = front.start_summary(problem.title, specification.resolve(), settings);
  if (!front.begin(problem.name, summary, {})) return;

  const Solution solution = solve(request, front.processes());
  const Result& result = solution.result;
  if (target) {
    add_parameters(summary, result.parameters);
    summary["target"] = encode_target(*target, *solution.adjusted);
  }
  add_result(summary, result);
  const std::optional<Result> limit =
      options.with_limit ? well_mixed_limit(result.parameters, *tolerance, false, front)
                         : std::nullopt;
  summary["well_mixed"] = limit ? encode_limit(*limit) : Json::object();
  const auto draw = [&] {
    Listener listener;  // the front has closed the summary
    const std::optional<Result> drawn_limit =
        limit ? well_mixed_limit(result.parameters, *request.tolerance, true, listener)
              : std::nullopt;
    // No picture can tell a mesh that is shared out from the converged result.
    const bool shared_out = result.profiles.first_row.has_value();
    return std::vector<Gallery>{
        {"",
         steady_figures(shared_out ? solution.converged.with_rough_profiles() : result,
                        drawn_limit ? &*drawn_limit : nullptr),
         listener.heard}};
  };
  front.finish(std::move(summary), solution.seconds,
               {.profiles = &result.profiles, .galleries = draw});
  front.show_levels(result, mesh ? std::span<const Level>() : solution.converged.ladder().levels());
}

}  // namespace filapol

#include "studies/solve.h"

#include <fmt/format.h>

#include "exact/closed_form.h"
#include "model/admissibility.h"
#include "model/errors.h"
#include "model/stopwatch.h"
#include "solver/stability/growth_rates.h"
#include "solver/steady/fixed_mesh.h"
#include "studies/any_report.h"
#include "studies/context.h"

namespace filapol {
namespace {

/// Throws InputError for a request that cannot be solved.
SolveSettings checked_settings(const SolveRequest& request, const Specification& stated,
                               const Communicator& processes) {
  if (request.mesh && (request.tolerance || request.target)) {
    throw InputError(
        fmt::format("--mesh excludes {}, which needs meshes of its own. Leave one out.",
                    request.tolerance ? "--tolerance" : "--target"));
  }
  const Cell cell = stated.resolve();
  SolveSettings settings{settings_of(request.target)};
  if (request.target) {
    require_observable(cell, request.target->observable, "--target");
    settings.held = held_keys(stated);
  }
  if (request.mesh) {
    require_feasible(cell, *request.mesh, processes);
    settings.mesh = {request.mesh->axial, request.mesh->radial};
  } else {
    settings.tolerance = request.tolerance.value_or(default_tolerance(cell));
    require_sensible(*settings.tolerance);
  }
  require_possible(cell, request.scans);
  settings.sensitivity = request.sensitivity;
  settings.stability = request.stability;
  settings.scans = request.scans;
  return settings;
}

/// It is only a comparison, so a failure is a warning.
void add_well_mixed_limit(SolveReport& report, const Parameters& paper, double tolerance,
                          Context& context) {
  const Parameters p = with_infinite_D_B(paper);
  try {
    Result limit =
        has_closed_form(p)
            ? solve_exactly(p, {}, context.keeps_profiles)
            : SteadyState(p, tolerance, Communicator::self()).resolved({}, context.keeps_profiles);
    report.well_mixed = describe_observables(p, limit.observables, Role::primary);
    report.well_mixed.update(describe_observables(p, limit.observables, Role::derived));
    if (context.keeps_profiles) report.well_mixed_profiles = as_shown(std::move(limit.profiles), p);
  } catch (const std::runtime_error& error) {
    context.warn({"limit_missing",
                  fmt::format("the comparison with D_B → ∞ is left out: {}", error.what())});
  }
}

/// Each level of the ladder as it is, except that the result takes the place of the last.
void show_levels(const Result& result, std::span<const Level> ladder, Context& context) {
  if (!context.is_watched) return;
  const auto caption = [](MeshSize size) {
    return fmt::format("mesh {} × {}", size.axial, size.radial);
  };
  int step = 0;
  for (; step + 1 < int(ladder.size()); ++step) {
    context.show_when_saved({result.cell, ladder[step].profiles, caption(ladder[step].size), step});
  }
  context.show_result(result, caption(result.mesh.value()) + (step > 0 ? ", extrapolated" : ""),
                      step);
}

}  // namespace

SolveReport study(const SolveRequest& request, Context& context) {
  const auto& target = request.target;
  const auto& mesh = request.mesh;
  const Specification stated = target ? ready_to_adjust(request.cell, *target) : request.cell;
  SolveReport report;
  report.settings = checked_settings(request, stated, context.processes);
  Cell cell = stated.resolve();
  report.cell = describe_cell(cell);
  context.begin(report);

  const Stopwatch stopwatch;
  const double tolerance = report.settings.tolerance.value_or(default_tolerance(cell));
  std::optional<TargetReport> found;
  if (target) {
    found = find_target(stated, *target, [&](const Cell& trial) {
      return SteadyState(trial, tolerance, Communicator::self()).observables();
    });
    cell = stated.with(std::array{Setting{target->adjusted, found->adjusted.value}}).resolve();
    report.cell = describe_cell(cell);
  }
  const SteadyState steady(cell, mesh ? reference_tolerance(cell, *mesh) : tolerance,
                           context.processes, request.sensitivity);
  Result result = mesh ? solve_on_mesh(*mesh, steady, context.processes) : Result{};
  Result checked = steady.observables();
  if (request.stability)
    checked.stability = assess_stability(steady.ladder(), Scrutiny::rates);
  else
    checked = checked_for_stability(std::move(checked), steady.ladder());
  report.timing.compute_seconds = stopwatch.seconds();

  Result converged = steady.resolved(request.scans, context.needs_profiles() && !mesh);
  if (mesh) {
    result.scans = std::move(converged.scans);
    append(result.warnings, converged.warnings);
  } else {
    result = std::move(converged);
  }
  result.stability = std::move(checked.stability);
  append(result.warnings, checked.warnings);
  if (context.keeps_profiles && result.profiles.first_row)
    report.profiles_to_draw = steady.with_rough_profiles().profiles;
  show_levels(result, mesh ? std::span<const Level>() : steady.ladder().levels(), context);
  report.set_state_from(std::move(result));
  report.state.target = found;
  if (request.with_limit && cell.paper)
    add_well_mixed_limit(report, *cell.paper, tolerance, context);
  return report;
}

ExactReport study(const ExactRequest& request, Context& context) {
  const Parameters p =
      with_infinite_D_B(require_paper_model(request.cell.resolve(), "the closed form"));
  require_possible(p, request.scans);
  ExactReport report;
  report.settings = {request.scans};
  report.cell = describe_cell(p);
  context.begin(report);

  const Stopwatch stopwatch;
  Result result = solve_exactly(p, request.scans, context.needs_profiles());
  context.show_result(result, "steady state");
  report.set_state_from(std::move(result));
  report.timing.compute_seconds = stopwatch.seconds();
  return report;
}

Result solve_exactly(const Parameters& p, const ScanRequest& scans, bool with_profiles) {
  Result result = with_profiles ? closed_form(p) : closed_form(p, {p.L}, {});
  result.scans = closed_form_scans(p, scans);
  return result;
}

}  // namespace filapol

#include "studies/base/solve.h"

#include "exact/closed_form.h"
#include "model/admissibility.h"
#include "model/stopwatch.h"
#include "solver/steady/fixed_mesh.h"

namespace filapol {

SolveRequest checked(SolveRequest request, const Communicator& processes) {
  if (request.target)
    request.specification = ready_to_adjust(request.specification, request.target->adjusted);
  const Parameters p = request.specification.resolve();
  if (request.target) require_observable(p, request.target->observable, "--target");
  request.tolerance = request.tolerance.value_or(default_tolerance(p));
  require_sensible(*request.tolerance);
  require_possible(p, request.scans);
  if (request.mesh) require_feasible(p, *request.mesh, processes);
  return request;
}

Solution solve(SolveRequest request, const Communicator& processes) {
  request = checked(std::move(request), processes);
  const double tolerance = *request.tolerance;
  const Stopwatch stopwatch;
  std::optional<Adjusted> adjusted;
  if (const auto& target = request.target) {
    adjusted = find_target(request.specification, *target, [&](const Parameters& p) {
      return SteadyState(p, tolerance, Communicator::self()).observables();
    });
    request.specification.override_with(std::array{Setting{target->adjusted, adjusted->key.value}});
  }
  const Parameters p = request.specification.resolve();
  const auto& mesh = request.mesh;
  SteadyState steady(p, mesh ? reference_tolerance(p, *mesh) : tolerance, processes,
                     request.sensitivity);
  Result result = mesh ? solve_on_mesh(*mesh, steady, processes) : steady.observables();
  const double seconds = stopwatch.seconds();
  Result resolved = steady.resolved(request.scans, request.profiles && !mesh);
  if (mesh) {
    result.scans = std::move(resolved.scans);
    std::ranges::move(resolved.warnings, std::back_inserter(result.warnings));
  } else {
    result = std::move(resolved);
  }
  return {std::move(result), std::move(steady), adjusted, seconds};
}

Result solve_exactly(const Parameters& p, const ScanRequest& scans, bool with_profiles) {
  Result result = with_profiles ? closed_form(p) : closed_form(p, {p.L}, {});
  result.scans = closed_form_scans(p, scans);
  return result;
}

std::optional<Result> well_mixed_limit(const Parameters& p, double tolerance, bool with_profiles,
                                       Monitor& monitor) {
  const Parameters mixed = with_infinite_D_B(p);
  try {
    if (has_closed_form(mixed)) return solve_exactly(mixed, {}, with_profiles);
    return SteadyState(mixed, tolerance, Communicator::self()).resolved({}, with_profiles);
  } catch (const std::runtime_error& error) {
    monitor.warn({"limit_missing",
                  fmt::format("the comparison with D_B → ∞ is left out: {}", error.what())});
    return std::nullopt;
  }
}

}  // namespace filapol

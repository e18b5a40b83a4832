#include "studies/solve.h"

#include "exact/closed_form.h"
#include "model/errors.h"
#include "model/stopwatch.h"
#include "solver/steady/fixed_mesh.h"

namespace filapol {
namespace {

/// The case, with some copies to start from if the search is to find their number.
Specification starting_point(const Specification& specification, const Target& target) {
  const bool lacks_copies =
      key_named(target.adjusted).parameter == "copies" && !specification.sets("copies");
  Specification start =
      lacks_copies ? specification.with(std::array{Setting{"copies", 1e4}}) : specification;
  if (target.observable == Observable::tip_occupancy && !has_exclusion(start.resolve()))
    throw InputError(
        "--target: only exclusion has a tip_occupancy. Give the case copies and a capacity.");
  return start;
}

}  // namespace

SolveRequest checked(SolveRequest request, const Communicator& processes) {
  if (request.target)
    request.specification = starting_point(request.specification, *request.target);
  const Parameters p = request.specification.resolve();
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
  std::optional<Estimate> adjusted;
  if (const auto& target = request.target) {
    adjusted = find_target(request.specification, *target, [&](const Parameters& p) {
      Result result = SteadyState(p, tolerance, Communicator::self()).observables();
      result.observables = with_cell_totals(p, result.observables);
      return result;
    });
    request.specification.override_with(std::array{Setting{target->adjusted, adjusted->value}});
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

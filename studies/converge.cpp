#include "studies/converge.h"

#include <fmt/format.h>

#include "exact/closed_form.h"
#include "model/stopwatch.h"
#include "solver/stability/growth_rates.h"
#include "solver/steady/densities.h"
#include "solver/steady/error_control.h"
#include "solver/steady/ladder.h"
#include "studies/any_report.h"
#include "studies/context.h"

namespace filapol {
namespace {

ConvergenceLevel::Deviation deviation_of(const Field& found, const Field& truth) {
  double error = 0;
  for (std::size_t n = 0; n < truth.density.size(); ++n)
    error = std::max(error, std::abs(found.density[n] - truth.density[n]));
  return {error / std::ranges::max(truth.density)};
}

ConvergenceLevel compare_level(const Cell& cell, const Level& level, const Estimates& truth,
                               const Profiles& exact) {
  const Profiles found = as_shown(level.profiles, cell);
  ConvergenceLevel compared{.mesh = {level.size}};
  for (const Compartment place :
       {Compartment::filament, Compartment::membrane, Compartment::bulk}) {
    if (cell.has(place))
      compared.profiles[name_of(place)] =
          deviation_of(field_of(found, place), field_of(exact, place));
  }
  for (const ObservableInfo& observable : cell.network->observables) {
    const Observable id = observable.id;
    if (observable.role != Role::primary || !level.observables.contains(id)) continue;
    const double value = level.observables.at(id);
    const double error = std::abs(value - truth.at(id).value);
    compared.observables[observable.name] = {{{value, error}, std::string(observable.unit)},
                                             {error / std::abs(truth.at(id).value)}};
  }
  return compared;
}

template <class Deviations>
void add_orders(Deviations& finer, const Deviations& coarser, double refinement) {
  for (auto& [name, entry] : finer) {
    if (!(entry.relative_error > rounding_level)) continue;
    entry.order =
        std::log(coarser.at(name).relative_error / entry.relative_error) / std::log(refinement);
  }
}

bool has_exact_solution(const Cell& cell) { return cell.paper && has_closed_form(*cell.paper); }

struct Convergence {
  Result best;
  std::vector<ConvergenceLevel> levels;
};

Convergence converge(const Cell& cell, int count, const Communicator& processes) {
  Ladder ladder(cell, processes);
  const bool is_exact = has_exact_solution(cell);
  const int spare = is_exact ? 0 : 2;
  std::vector<double> seconds;
  while (int(seconds.size()) < count + spare && ladder.can_climb()) {
    const Stopwatch stopwatch;
    ladder.climb();
    seconds.push_back(stopwatch.seconds());
  }
  const std::span<const Level> levels = ladder.levels();
  const Interpolant densities = extrapolate_steady_densities(cell, ladder.family(), levels);
  Convergence found{{cell, assess(cell, levels, 1).observables, densities.for_straight_lines(),
                     levels.back().size}};
  limit_occupancy(cell, found.best.profiles);
  found.best = checked_for_stability(std::move(found.best), ladder);
  const Estimates truth = is_exact ? closed_form_observables(*cell.paper) : found.best.observables;

  for (std::size_t n = 0; n + spare < levels.size(); ++n) {
    const Profiles& mesh = levels[n].profiles;
    ConvergenceLevel level =
        compare_level(cell, levels[n], truth,
                      as_shown(is_exact ? closed_form(*cell.paper, mesh.z, mesh.s).profiles
                                        : densities.at(mesh.z, mesh.s),
                               cell));
    level.seconds = seconds[n];
    if (n > 0) {
      const ConvergenceLevel& coarser = found.levels.back();
      const double refinement = double(level.mesh.axial) / coarser.mesh.axial;
      add_orders(level.observables, coarser.observables, refinement);
      add_orders(level.profiles, coarser.profiles, refinement);
    }
    if (n + 1 >= Ladder::fewest_levels) {
      const Estimates so_far = assess(cell, levels.first(n + 1), 1).observables;
      for (const auto& [name, entry] : describe_observables(cell, so_far, Role::primary)) {
        const double exact = truth.at(cell.network->observable_named(name).value()).value;
        level.extrapolated[name] = {entry, std::abs(entry.value - exact)};
      }
    }
    found.levels.push_back(std::move(level));
  }
  return found;
}

}  // namespace

ConvergeReport study(const ConvergeRequest& request, Context& context) {
  const Cell cell = request.cell.resolve();
  ConvergeReport report;
  report.settings = {request.levels};
  report.cell = describe_cell(cell);
  context.begin(report);

  const Stopwatch stopwatch;
  auto [best, levels] = converge(cell, request.levels, context.processes);
  context.show_result(best, fmt::format("mesh {} × {}", best.mesh->axial, best.mesh->radial));
  report.set_state_from(std::move(best));
  report.truth = has_exact_solution(cell) ? "closed form" : "finer meshes";
  report.levels = std::move(levels);
  if (!is_well_mixed(cell) && cell.paper && is_paper_model(*cell.paper))
    report.well_mixed_levels =
        converge(with_infinite_D_B(*cell.paper), request.levels, context.processes).levels;
  report.timing.compute_seconds = stopwatch.seconds();
  return report;
}

}  // namespace filapol

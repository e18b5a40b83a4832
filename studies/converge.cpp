#include "studies/converge.h"

#include "exact/closed_form.h"
#include "mesh/resample.h"
#include "model/stopwatch.h"
#include "solver/steady/error_control.h"
#include "solver/steady/ladder.h"

namespace filapol {
namespace {

double largest_relative_error(const Field& found, const Field& truth) {
  double error = 0;
  for (std::size_t n = 0; n < truth.density.size(); ++n)
    error = std::max(error, std::abs(found.density[n] - truth.density[n]));
  return error / std::ranges::max(truth.density);
}

Profiles true_profiles(const Level& level, const Result& best) {
  if (has_closed_form(best.parameters))
    return closed_form(best.parameters, level.profiles.z, level.profiles.s).profiles;
  return {.filament = {resample(best.profiles.filament.density, level.size.axial)},
          .membrane = {resample(best.profiles.membrane.density, level.size.radial)},
          .bulk = {resample(best.profiles.bulk.density, *best.mesh, level.size)}};
}

}  // namespace

Convergence converge(const Parameters& p, int count, const Communicator& processes) {
  Ladder ladder(p, processes);
  const int spare = has_closed_form(p) ? 0 : 2;
  std::vector<double> seconds;
  while (int(seconds.size()) < count + spare && ladder.can_climb()) {
    const Stopwatch stopwatch;
    ladder.climb();
    seconds.push_back(stopwatch.seconds());
  }
  const std::span<const Level> levels = ladder.levels();
  const Result best{p, assess(p, levels, 1).observables, extrapolate_profiles(p, levels),
                    levels.back().size};
  Convergence study{best, has_closed_form(p) ? closed_form_observables(p) : best.observables};
  for (std::size_t n = 0; n + spare < levels.size(); ++n) {
    const Profiles& found = levels[n].profiles;
    const Profiles truth = true_profiles(levels[n], best);
    study.rungs.push_back({levels[n].size, seconds[n], levels[n].observables,
                           largest_relative_error(found.filament, truth.filament),
                           largest_relative_error(found.membrane, truth.membrane),
                           largest_relative_error(found.bulk, truth.bulk)});
    if (n + 1 >= Ladder::fewest_levels)
      study.rungs.back().extrapolated = assess(p, levels.first(n + 1), 1).observables;
  }
  return study;
}

}  // namespace filapol

#include "studies/converge.h"

#include "exact/closed_form.h"
#include "model/stopwatch.h"
#include "solver/steady/densities.h"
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
  const Interpolant densities = extrapolate_steady_densities(p, ladder.family(), levels);
  Result best{p, assess(p, levels, 1).observables, densities.for_straight_lines(),
              levels.back().size};
  limit_occupancy(p, best.profiles);
  Convergence study{best, has_closed_form(p) ? closed_form_observables(p) : best.observables};
  for (std::size_t n = 0; n + spare < levels.size(); ++n) {
    const Profiles& found = levels[n].profiles;
    const Profiles truth = has_closed_form(p) ? closed_form(p, found.z, found.s).profiles
                                              : densities.at(found.z, found.s);
    study.rungs.push_back({levels[n].size, seconds[n], levels[n].observables,
                           largest_relative_error(found.filament, truth.filament),
                           largest_relative_error(whole_membrane(found), whole_membrane(truth)),
                           largest_relative_error(found.bulk, truth.bulk)});
    if (n + 1 >= Ladder::fewest_levels)
      study.rungs.back().extrapolated = assess(p, levels.first(n + 1), 1).observables;
  }
  return study;
}

}  // namespace filapol

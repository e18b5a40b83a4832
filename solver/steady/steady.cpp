#include "solver/steady/steady.h"

#include <algorithm>

#include <fmt/format.h>

#include "model/errors.h"
#include "solver/steady/error_control.h"

namespace filapol {
namespace {

bool are_within(const Sensitivities& sensitivities, double limit) {
  return std::ranges::all_of(sensitivities, [&](const auto& entry) {
    return std::ranges::none_of(entry.second, [&](Estimate slope) {
      return slope.error > limit * std::max(1.0, std::abs(slope.value));
    });
  });
}

}  // namespace

void require_sensible(double tolerance) {
  if (tolerance > 0 && tolerance < 1) return;
  throw InputError(fmt::format(
      "a tolerance of {} makes no sense. Give a relative error between 0 and 1, such as 1e-6.",
      tolerance));
}

SteadyState::SteadyState(const Parameters& p, double tolerance, const Communicator& processes,
                         bool with_sensitivities)
    : ladder_(p, processes) {
  require_sensible(tolerance);
  Sensitivities slopes;
  for (bool more_slopes = with_sensitivities; ladder_.can_climb();) {
    ladder_.climb(more_slopes);
    if (ladder_.levels().size() < Ladder::fewest_levels) continue;
    const Assessment verdict = assess(p, ladder_.levels(), tolerance);
    if (more_slopes) {
      slopes = extrapolate_sensitivities(ladder_.levels(), verdict.observables);
      more_slopes = !are_within(slopes, std::clamp(50 * tolerance, 1e-7, 5e-5));
    }
    result_ = {p, verdict.observables, {}, ladder_.levels().back().size, verdict.accuracy, slopes};
    if (!verdict.worth_refining && !more_slopes) break;
  }
  result_.far_end_density = extrapolate_far_end(ladder_.levels());
}

Result SteadyState::with_profiles() const {
  Result result = result_;
  result.profiles = extrapolate_profiles(result.parameters, ladder_.levels());
  return result;
}

}  // namespace filapol

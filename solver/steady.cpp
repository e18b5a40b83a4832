#include "solver/steady.h"

#include <algorithm>
#include <array>
#include <limits>

#include <fmt/format.h>

#include "model/errors.h"
#include "solver/error_control.h"

namespace filapol {
void require_sensible(double tolerance) {
  if (tolerance > 0 && tolerance < 1) return;
  throw InputError(fmt::format(
      "a tolerance of {} makes no sense. Give a relative error between 0 and 1, such as 1e-6.",
      tolerance));
}

SteadyState::SteadyState(const Parameters& p, double tolerance, const Communicator& processes)
    : ladder_(p, processes) {
  require_sensible(tolerance);
  while (ladder_.can_climb()) {
    ladder_.climb();
    if (ladder_.levels().size() < Ladder::fewest_levels) continue;
    const Assessment verdict = assess(p, ladder_.levels(), tolerance);
    result_ = {p, verdict.observables, {}, ladder_.levels().back().size, verdict.accuracy};
    if (!verdict.worth_refining) break;
  }
}

Result SteadyState::with_profiles() const {
  Result result = result_;
  result.profiles = extrapolate_profiles(ladder_.levels());
  return result;
}

}  // namespace filapol

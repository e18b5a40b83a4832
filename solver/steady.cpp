#include "solver/steady.h"

#include <algorithm>
#include <array>
#include <limits>

#include <fmt/format.h>

#include "model/errors.h"
#include "solver/error_control.h"

namespace filapol {
namespace {

void require_usable(MeshSize size) {
  if (size.axial < 2 || size.radial < 2) {
    throw InputError(fmt::format("a mesh of {}x{} is too small. Give each axis 2 cells or more.",
                                 size.axial, size.radial));
  }
  constexpr double entries_per_cell = 9;
  const double limit = std::numeric_limits<Index>::max() / entries_per_cell;
  if ((size.axial + 2.0) * (size.radial + 2.0) > limit) {
    throw InputError(
        fmt::format("a mesh of {}x{} overflows PETSc's indices. Keep it below {:.0f} "
                    "million cells.",
                    size.axial, size.radial, limit / 1e6));
  }
}

}  // namespace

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

Result solve_steady_on(const Parameters& p, MeshSize size, const Communicator& processes) {
  require_usable(size);
  // A mesh's own error is of the order of 1/cells. The yardstick must be well below that.
  const double tolerance = std::clamp(0.01 / size.cells(), 1e-9, default_tolerance);
  const Result converged = solve_steady(p, tolerance, processes);
  return judge_against(solve_level(p, MeshFamily(p), size, processes), converged);
}

}  // namespace filapol

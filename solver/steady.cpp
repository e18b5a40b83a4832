#include "solver/steady.h"

#include <algorithm>
#include <array>
#include <limits>

#include <fmt/format.h>

#include "model/admissibility.h"
#include "model/errors.h"
#include "solver/error_control.h"

namespace filapol {
namespace {

/// Steps of about √2 gain two orders per level for twice the cells, where halving h costs four.
constexpr std::array refinements{1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96};
constexpr std::size_t fewest_levels = 4;
constexpr double most_cells = 400'000;

double cells(MeshSize size) { return double(size.axial) * size.radial; }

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

Result solve_steady(const Parameters& p, double tolerance, const Communicator& processes) {
  require_admissible(p);
  if (!(tolerance > 0 && tolerance < 1)) {
    throw InputError(fmt::format(
        "a tolerance of {} makes no sense. Give a relative error between 0 and 1, such as 1e-6.",
        tolerance));
  }
  const MeshFamily family(p);
  const MeshSize unit = family.unit_size();
  std::vector<Level> ladder;
  Assessment verdict;
  for (const int refinement : refinements) {
    const MeshSize size{refinement * unit.axial, refinement * unit.radial};
    if (cells(size) > most_cells && ladder.size() >= fewest_levels) break;
    ladder.push_back(solve_level(p, family, size, processes));
    if (ladder.size() < fewest_levels) continue;
    verdict = assess(p, ladder, tolerance);
    if (!verdict.worth_refining) break;
  }
  return {p, verdict.observables, extrapolate_profiles(ladder), ladder.back().size,
          verdict.accuracy};
}

Result solve_steady_on(const Parameters& p, MeshSize size, const Communicator& processes) {
  require_usable(size);
  // A mesh's own error is of the order of 1/cells. The yardstick must be well below that.
  const double tolerance = std::clamp(0.01 / cells(size), 1e-9, default_tolerance);
  const Result converged = solve_steady(p, tolerance, processes);
  return judge_against(solve_level(p, MeshFamily(p), size, processes), converged);
}

}  // namespace filapol

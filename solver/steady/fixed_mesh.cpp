#include "solver/steady/fixed_mesh.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include <fmt/format.h>

#include "model/errors.h"
#include "solver/runtime/ghosted_vector.h"
#include "solver/runtime/machine.h"
#include "solver/runtime/petsc.h"
#include "solver/steady/densities.h"
#include "solver/steady/level.h"

namespace filapol {
namespace {

/// Beyond this, multigrid beats the direct methods, and sharing out pays.
constexpr double most_direct_cells = 50'000;

/// Measured, with a margin. A node of a wall costs several of the bulk.
double bytes_needed(const Parameters& p, double axial, double radial) {
  double per_cell = petsc::has_package("hypre") ? 700 : 1000;  // of multigrid
  if (!is_linear(p)) per_cell = 2000;                          // of a direct solver
  if (is_well_mixed(p)) per_cell = 40;                         // of the stored field alone
  return per_cell * axial * radial + 3000 * (axial + radial);
}

void set_errors_from(Field& field, Field reference) {
  for (std::size_t node = 0; node < reference.density.size(); ++node) {
    field.density[node] = std::max(field.density[node], 0.0);
    reference.error[node] += std::abs(field.density[node] - reference.density[node]);
  }
  field.error = std::move(reference.error);
}

void set_errors_from(Profiles& found, const Interpolant& reference) {
  set_errors_from(found.filament, reference.filament().at(found.z));
  set_errors_from(found.membrane, reference.membrane().at(found.s));
  set_errors_from(found.side, reference.at(found.z, {}).side);
  const auto first = found.z.begin() + found.first_row.value_or(0);
  set_errors_from(found.bulk, reference.bulk({first, first + std::ssize(found.bulk.density) /
                                                                 std::ssize(found.s)},
                                             found.s));
}

}  // namespace

void require_feasible(const Parameters& p, MeshSize size, const Communicator& processes) {
  if (size.axial < 2 || size.radial < 2) {
    throw InputError(fmt::format("a mesh of {}x{} is too small. Give each axis 2 cells or more.",
                                 size.axial, size.radial));
  }
  const std::vector<double> shares = processes.concatenate(std::array{available_memory(processes)});
  const double memory = std::ranges::min(shares) * (is_shared_out(p) ? processes.part().count : 1);
  double axial = size.axial;
  double radial = size.radial;
  const auto is_indexable = [&] {
    constexpr double entries_per_node = 9;
    return (axial + 2) * (radial + 2) * entries_per_node < std::numeric_limits<Index>::max();
  };
  const auto fits = [&] { return is_indexable() && bytes_needed(p, axial, radial) < memory; };
  if (fits()) return;
  const std::string fault =
      is_indexable() ? fmt::format("needs about {:.3g} GB of memory, and {:.3g} GB are free",
                                   bytes_needed(p, axial, radial) / 1e9, memory / 1e9)
                     : "overflows PETSc's indices";
  while (axial + radial > 4 && !fits()) {
    axial = std::max(2.0, std::floor(0.98 * axial));
    radial = std::max(2.0, std::floor(0.98 * radial));
  }
  throw InputError(
      fmt::format("a mesh of {}x{} {}. The largest of this shape that fits is {:.0f}x{:.0f}.",
                  size.axial, size.radial, fault, axial, radial));
}

// A mesh's own error is of the order of 1/cells.
double reference_tolerance(const Parameters& p, MeshSize size) {
  return std::clamp(0.01 / size.cells(), has_exclusion(p) ? 1e-6 : 1e-9, default_tolerance(p));
}

Result solve_on_mesh(MeshSize size, const SteadyState& converged, const Communicator& processes) {
  const Result reference = converged.with_rough_profiles();
  const Parameters& p = reference.parameters;
  const MeshFamily family(p);
  Level level = size.cells() > most_direct_cells && is_shared_out(p)
                    ? solve_large_level(p, family, size, processes)
                    : solve_level(p, family, size, processes, {.guess = &reference.profiles});
  limit_occupancy(p, level.profiles);
  set_errors_from(level.profiles,
                  extrapolate_steady_densities(p, family, converged.ladder().levels()));
  Result result{.parameters = p,
                .profiles = std::move(level.profiles),
                .mesh = size,
                .sensitivities = reference.sensitivities,
                .iterations = level.iterations};
  if (level.off_shock) {
    result.warnings.push_back({"front_unsettled",
                               "this mesh never settled on the front of the jam. The errors allow "
                               "for that, but a finer mesh would do much better."});
  }
  for (const auto& [id, value] : level.observables) {
    const auto [reference_value, error] = reference.observables.at(id);
    result.observables[id] = {value,
                              std::isfinite(value) ? std::abs(value - reference_value) + error : 0};
  }
  return result;
}

}  // namespace filapol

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
double bytes_needed(const Cell& cell, double axial, double radial) {
  double per_cell = petsc::has_package("hypre") ? 700 : 1000;  // of multigrid
  if (!is_shared_out(cell)) per_cell = 2000;                   // of a direct solver
  if (is_well_mixed(cell)) per_cell = 40;                      // of the stored field alone
  // Reactions couple the species, so that their factors fill in.
  const auto weight = [](std::size_t species) { return std::max(1.0, std::pow(species, 1.5)); };
  const std::size_t in_bulk = cell.species_in(Compartment::bulk).size();
  axial *= halves(cell);
  return weight(in_bulk) * per_cell * axial * radial +
         weight((cell.species.size() - in_bulk) / 2) * 3000 * (axial + radial);
}

void set_errors_from(Field& field, Field&& reference) {
  for (std::size_t node = 0; node < reference.density.size(); ++node) {
    field.density[node] = std::max(field.density[node], 0.0);
    reference.error[node] += std::abs(field.density[node] - reference.density[node]);
  }
  field.error = std::move(reference.error);
}

void set_errors_from(Profiles& found, const Interpolant& reference) {
  Profiles on_axis = reference.at(found.z, {});
  const auto first = found.z.begin() + found.first_row.value_or(0);
  Profiles own_rows =
      reference.at({first, first + std::ssize(found.bulk.density) / std::ssize(found.s)}, found.s);
  for (int n = 0; n < found.layers(); ++n) {
    for (const auto field : all_fields) {
      const bool is_along_z = field == &Fields::filament || field == &Fields::side;
      set_errors_from(found.layer(n).*field,
                      std::move((is_along_z ? on_axis : own_rows).layer(n).*field));
    }
  }
}

}  // namespace

void require_feasible(const Cell& cell, MeshSize size, const Communicator& processes) {
  if (size.axial < 2 || size.radial < 2) {
    throw InputError(fmt::format("a mesh of {}x{} is too small. Give each axis 2 cells or more.",
                                 size.axial, size.radial));
  }
  const MeshFamily family(cell);
  if (size.axial < std::ssize(family.axial().pieces()) ||
      size.radial < std::ssize(family.radial().pieces())) {
    throw InputError(fmt::format(
        "a mesh of {}x{} cannot have a node on the edge of each zone. Give it {}x{} cells or more.",
        size.axial, size.radial, family.unit_size().axial, family.unit_size().radial));
  }

  const std::vector<double> shares = processes.concatenate(std::array{available_memory(processes)});
  const double memory =
      std::ranges::min(shares) * (is_shared_out(cell) ? processes.part().count : 1);
  double axial = size.axial;
  double radial = size.radial;
  const double species = std::max(1.0, double(cell.species_in(Compartment::bulk).size()));
  const auto is_indexable = [&] {
    constexpr double entries_per_node = 9;
    return (axial + 2) * (radial + 2) * entries_per_node * species * halves(cell) <
           std::numeric_limits<Index>::max();
  };
  const auto fits = [&] { return is_indexable() && bytes_needed(cell, axial, radial) < memory; };
  if (fits()) return;
  const std::string fault =
      is_indexable() ? fmt::format("needs about {:.3g} GB of memory, and {:.3g} GB are available",
                                   bytes_needed(cell, axial, radial) / 1e9, memory / 1e9)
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
double reference_tolerance(const Cell& cell, MeshSize size) {
  return std::clamp(0.01 / size.cells(), has_exclusion(cell) ? 1e-6 : 1e-9,
                    default_tolerance(cell));
}

Result solve_on_mesh(MeshSize size, const SteadyState& converged, const Communicator& processes) {
  const Result reference = converged.with_rough_profiles();
  const Cell& cell = reference.cell;
  const MeshFamily& family = converged.ladder().family();
  Level level = size.cells() > most_direct_cells && is_shared_out(cell)
                    ? solve_large_level(cell, family, size, processes)
                    : solve_level(cell, family, size, processes, {.guess = &reference.profiles});
  limit_occupancy(cell, level.profiles);
  set_errors_from(level.profiles,
                  extrapolate_steady_densities(cell, family, converged.ladder().levels()));
  Result result{.cell = cell,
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

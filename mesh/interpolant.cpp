#include "mesh/interpolant.h"

#include <algorithm>

#include "model/sampling.h"

namespace filapol {
namespace {

// Errors are joined by straight lines, which cannot overshoot.
constexpr int error_width = 2;

/// For the densities and for their errors, at each of some points.
struct Stencils {
  std::vector<Stencil> of_density, of_error;
};

Stencils stencils_at(const GradedAxis& axis, std::size_t nodes, std::span<const double> positions) {
  Stencils all;
  for (const double position : positions) {
    const double fraction = axis.fraction(position);
    all.of_density.push_back(axis.stencil(int(nodes) - 1, fraction));
    all.of_error.push_back(axis.stencil(int(nodes) - 1, fraction, error_width));
  }
  return all;
}

Stencils stencils_on_filament(const GradedAxis& axis, std::span<const double> nodes,
                              std::span<const double> positions) {
  Stencils all;
  for (const double z : positions) {
    all.of_density.push_back(axis.stencil_in_position(nodes, z, Stencil::widest));
    all.of_error.push_back(axis.stencil_in_position(nodes, z, error_width));
  }
  return all;
}

Field along(const Field& line, const Stencils& stencils) {
  Field field{resample(line.density, stencils.of_density), resample(line.error, stencils.of_error)};
  for (double& value : field.density) value = std::max(value, 0.0);
  return field;
}

Field across(const Field& bulk, int columns, const Stencils& axial, const Stencils& radial) {
  Field field{resample(bulk.density, columns, axial.of_density, radial.of_density),
              resample(bulk.error, columns, axial.of_error, radial.of_error)};
  for (double& value : field.density) value = std::max(value, 0.0);
  return field;
}

/// At the nodes of the whole membrane. It is empty if the profiles lack the bulk.
Field bulk_at_membrane(const Profiles& profiles, int layer) {
  const std::size_t columns = profiles.s.size();
  const auto pick = [&](const std::vector<double>& bulk) {
    if (bulk.empty()) return bulk;
    std::vector line(bulk.begin(), bulk.begin() + std::ptrdiff_t(columns));
    for (std::size_t row = 1; profiles.has_side() && row < profiles.z.size(); ++row)
      line.push_back(bulk[(row + 1) * columns - 1]);
    return line;
  };
  return {pick(profiles.layer(layer).bulk.density), pick(profiles.layer(layer).bulk.error)};
}

}  // namespace

Interpolant::Interpolant(MeshFamily family, Profiles nodal)
    : family_(std::move(family)), nodal_(std::move(nodal)), filament_nodes_(nodal_.z) {
  if (const std::size_t count = nodal_.filament.density.size(); count > nodal_.z.size())
    filament_nodes_ = family_.axial().nodes(int(count) - 1);
}

Profiles Interpolant::at(const std::vector<double>& z, const std::vector<double>& s) const {
  const Stencils on_filament = stencils_on_filament(family_.axial(), filament_nodes_, z);
  const Stencils axial = stencils_at(family_.axial(), nodal_.z.size(), z);
  const Stencils radial = stencils_at(family_.radial(), nodal_.s.size(), s);
  Profiles found = profiles_like(nodal_, z, s);
  for (int n = 0; n < nodal_.layers(); ++n) {
    const auto& [filament, membrane, bulk, side, far_cap] = nodal_.layer(n);
    found.layer(n) = {along(filament, on_filament), along(membrane, radial),
                      across(bulk, int(nodal_.s.size()), axial, radial), along(side, axial)};
  }
  return found;
}

LineDensity Interpolant::filament(int layer) const {
  return {filament_nodes_, [this, layer](const std::vector<double>& z) {
            return along(nodal_.layer(layer).filament,
                         stencils_on_filament(family_.axial(), filament_nodes_, z));
          }};
}

LineDensity Interpolant::along_membrane(Field line) const {
  auto sample = [this, line = std::move(line)](const std::vector<double>& positions) {
    Stencils all;
    for (const double x : positions) {
      const auto [wide, straight] =
          family_.stencils_on_membrane(nodal_.size(), nodal_.has_side(), x);
      all.of_density.push_back(wide);
      all.of_error.push_back(straight);
    }
    return along(line, all);
  };
  return {membrane_nodes(nodal_), std::move(sample)};
}

LineDensity Interpolant::membrane(int layer) const {
  return along_membrane(field_of(nodal_, Compartment::membrane, layer));
}

Scanned Interpolant::scanned() const {
  const auto of_half = [&](int half) {
    const int layer = nodal_.sum_layer(half);
    return Scanned{membrane(layer), filament(layer),
                   along_membrane(bulk_at_membrane(nodal_, layer))};
  };
  return nodal_.halves() > 1 ? joined(of_half(0), of_half(1)) : of_half(0);
}

Profiles Interpolant::for_straight_lines() const {
  struct Peaks {
    const Fields& fields;
    double filament, membrane, bulk;
  };
  std::vector<Peaks> layers;
  for (int n = 0; n < nodal_.layers(); ++n) {
    const Fields& fields = nodal_.layer(n);
    layers.push_back({fields, peak_of(fields.filament),
                      std::max(peak_of(fields.membrane), peak_of(fields.side)),
                      peak_of(fields.bulk)});
  }
  const auto [last_row, last_column] = nodal_.size();
  const std::size_t columns = nodal_.s.size();
  const auto add = [](std::vector<double>& values, const Stencil& stencil, const Field& line,
                      double peak) {
    if (!line.empty()) values.push_back(std::max(0.0, stencil.apply(line.density)) / peak);
  };

  const auto at_height = [&, last_row = last_row](double z) {
    const GradedAxis& axis = family_.axial();
    const Stencil stencil = axis.stencil(last_row, axis.fraction(z));
    std::vector<double> values;
    for (const auto& [fields, f, m, b] : layers) {
      add(values, axis.stencil_in_position(filament_nodes_, z, Stencil::widest), fields.filament,
          f);
      add(values, stencil, fields.side, m);
      for (std::size_t j = 0; j < columns && !fields.bulk.empty(); ++j)
        values.push_back(stencil.apply(std::span(fields.bulk.density).subspan(j), columns) / b);
    }
    return values;
  };
  const auto at_radius = [&, last_column = last_column](double s) {
    const Stencil stencil = family_.radial().stencil(last_column, family_.radial().fraction(s));
    std::vector<double> values;
    for (const auto& [fields, f, m, b] : layers) {
      add(values, stencil, fields.membrane, m);
      for (std::size_t row = 0; row < fields.bulk.density.size(); row += columns)
        values.push_back(stencil.apply(std::span(fields.bulk.density).subspan(row)) / b);
    }
    return values;
  };
  // Fine enough that no turning point can hide between two nodes.
  const Mesh start = family_.mesh(8 * family_.unit_size());
  return at(nodes_for_straight_lines(start.z.nodes, at_height),
            nodes_for_straight_lines(start.s.nodes, at_radius));
}

}  // namespace filapol

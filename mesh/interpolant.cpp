#include "mesh/interpolant.h"

#include <algorithm>

#include "mesh/resample.h"
#include "model/sampling.h"

namespace filapol {
namespace {

// Errors are joined by straight lines, which cannot overshoot.
constexpr int error_width = 2;

std::vector<Stencil> stencils_at(const std::vector<double>& fractions, std::size_t nodes,
                                 int width = Stencil::widest) {
  std::vector<Stencil> all;
  all.reserve(fractions.size());
  for (const double fraction : fractions)
    all.emplace_back(int(nodes) - 1, fraction * double(nodes - 1), width);
  return all;
}

void append(Field& field, const Field& line, double fraction) {
  const int intervals = int(line.density.size()) - 1;
  field.density.push_back(
      std::max(0.0, Stencil(intervals, fraction * intervals).apply(line.density)));
  if (!line.error.empty())
    field.error.push_back(Stencil(intervals, fraction * intervals, error_width).apply(line.error));
}

Field along(const Field& line, const std::vector<double>& fractions) {
  Field field;
  if (line.density.empty()) return field;
  for (const double fraction : fractions) append(field, line, fraction);
  return field;
}

}  // namespace

Interpolant::Interpolant(MeshFamily family, Profiles nodal)
    : family_(std::move(family)), nodal_(std::move(nodal)), filament_nodes_(nodal_.z) {
  if (const std::size_t count = nodal_.filament.density.size(); count != nodal_.z.size())
    filament_nodes_ = family_.axial_nodes(int(count) - 1);
}

Field Interpolant::filament_at(const std::vector<double>& z) const {
  const auto& [density, error] = nodal_.filament;
  Field field;
  for (const double at : z) {
    field.density.push_back(
        std::max(0.0, Stencil(filament_nodes_, at, Stencil::widest).apply(density)));
    if (!error.empty())
      field.error.push_back(Stencil(filament_nodes_, at, error_width).apply(error));
  }
  return field;
}

std::vector<double> Interpolant::axial_fractions(std::vector<double> z) const {
  for (double& position : z) position = family_.axial_fraction(position);
  return z;
}

std::vector<double> Interpolant::radial_fractions(std::vector<double> s) const {
  for (double& position : s) position = family_.radial_fraction(position);
  return s;
}

Field Interpolant::bulk(const std::vector<double>& z, const std::vector<double>& s) const {
  const auto carry = [&, axial = axial_fractions(z), radial = radial_fractions(s)](
                         const std::vector<double>& values, int width) {
    if (values.empty()) return values;
    std::vector<double> carried =
        resample(values, int(nodal_.s.size()), stencils_at(axial, nodal_.z.size(), width),
                 stencils_at(radial, nodal_.s.size(), width));
    for (double& value : carried) value = std::max(value, 0.0);
    return carried;
  };
  return {carry(nodal_.bulk.density, Stencil::widest), carry(nodal_.bulk.error, error_width)};
}

Profiles Interpolant::at(const std::vector<double>& z, const std::vector<double>& s) const {
  return {z,
          s,
          filament_at(z),
          along(nodal_.membrane, radial_fractions(s)),
          bulk(z, s),
          along(nodal_.side, axial_fractions(z))};
}

LineDensity Interpolant::filament() const {
  return {filament_nodes_, [this](const std::vector<double>& z) { return filament_at(z); }};
}

LineDensity Interpolant::membrane() const {
  const auto sample = [this](const std::vector<double>& positions) {
    const double R = nodal_.s.back();
    Field field;
    for (const double x : positions) {
      if (x > R && nodal_.has_side())
        append(field, nodal_.side, family_.axial_fraction(x - R));
      else
        append(field, nodal_.membrane, family_.radial_fraction(x));
    }
    return field;
  };
  return {membrane_nodes(nodal_), sample};
}

Profiles Interpolant::for_straight_lines() const {
  const double f = peak_of(nodal_.filament);
  const double m = peak_of(whole_membrane(nodal_));
  const double b = peak_of(nodal_.bulk);
  const std::size_t rows = nodal_.z.size();
  const std::size_t columns = nodal_.s.size();
  const std::span<const double> bulk = nodal_.bulk.density;
  const auto on = [](const Field& line, double fraction) {
    return along(line, {fraction}).density[0];
  };

  const auto at_height = [&](double z) {
    const double fraction = family_.axial_fraction(z);
    const Stencil stencil = stencils_at({fraction}, rows)[0];
    std::vector values{filament_at({z}).density[0] / f,
                       nodal_.has_side() ? on(nodal_.side, fraction) / m : 0};
    for (std::size_t j = 0; j < columns; ++j)
      values.push_back(stencil.apply(bulk.subspan(j), columns) / b);
    return values;
  };
  const auto at_radius = [&](double s) {
    const double fraction = family_.radial_fraction(s);
    const Stencil stencil = stencils_at({fraction}, columns)[0];
    std::vector values{on(nodal_.membrane, fraction) / m};
    for (std::size_t i = 0; i < rows; ++i)
      values.push_back(stencil.apply(bulk.subspan(i * columns)) / b);
    return values;
  };
  // Fine enough that no turning point can hide between two nodes.
  const Mesh start = family_.mesh(8 * family_.unit_size());
  return at(nodes_for_straight_lines(start.z.nodes, at_height),
            nodes_for_straight_lines(start.s.nodes, at_radius));
}

}  // namespace filapol

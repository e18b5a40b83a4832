#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "model/parameters.h"

namespace filapol {

/// In a relative error, a density counts as at least this fraction of its peak.
inline constexpr double density_floor = 1e-8;

/// Numbers of mesh intervals.
struct MeshSize {
  int axial{};
  int radial{};

  [[nodiscard]] double cells() const { return double(axial) * radial; }
  bool operator==(const MeshSize&) const = default;
  friend MeshSize operator*(int factor, MeshSize size) {
    return {factor * size.axial, factor * size.radial};
  }
};

/// A density per protein at a set of nodes, with the absolute error of each value.
struct Field {
  std::vector<double> density;
  std::vector<double> error;
};

/// The largest density, kept above zero so that it can divide.
inline double peak_of(const Field& field) {
  return std::max(std::ranges::max(field.density), 1e-290);
}

/// The three densities on one tensor grid, whose first and last nodes lie on the walls.
struct Profiles {
  std::vector<double> z;  ///< from 0 to L, in µm
  std::vector<double> s;  ///< from r to R, in µm
  Field filament;         ///< f(z), in 1/µm
  Field membrane;         ///< m(s) on the cap z = 0, in 1/µm²
  Field bulk;             ///< b(z, s), in 1/µm³; s varies fastest
  Field side;             ///< m(z) on the side wall of a rod; empty for a dish
  bool binned = false;    ///< the values are means over the cells between the nodes
  /// A large bulk may be shared out. Each process then has its rows from this one on, and the first
  /// row of the next process.
  std::optional<int> first_row;

  [[nodiscard]] MeshSize size() const { return {int(z.size()) - 1, int(s.size()) - 1}; }
  [[nodiscard]] bool has_side() const { return !side.density.empty(); }
};

inline constexpr std::array all_fields{&Profiles::filament, &Profiles::membrane, &Profiles::bulk,
                                       &Profiles::side};

/// The nodes of the whole membrane, by their distance x along it from the axis.
inline std::vector<double> membrane_nodes(const Profiles& profiles) {
  std::vector<double> x = profiles.s;
  for (std::size_t i = 1; profiles.has_side() && i < profiles.z.size(); ++i)
    x.push_back(profiles.s.back() + profiles.z[i]);
  return x;
}

/// The midpoints between edges.
inline std::vector<double> centres(const std::vector<double>& edges) {
  std::vector<double> middles(edges.size() - 1);
  for (std::size_t n = 0; n < middles.size(); ++n) middles[n] = (edges[n] + edges[n + 1]) / 2;
  return middles;
}

/// A wall's nodes, as points in the plane of s and z.
struct Contour {
  std::vector<double> s, z;
};

inline Contour filament_contour(const Profiles& profiles) {
  return {std::vector(profiles.z.size(), profiles.s.front()), profiles.z};
}

inline Contour membrane_contour(const Profiles& profiles) {
  Contour contour{profiles.s, std::vector(profiles.s.size(), 0.0)};
  if (profiles.has_side())
    contour.z.insert(contour.z.end(), profiles.z.begin() + 1, profiles.z.end());
  contour.s.resize(contour.z.size(), profiles.s.back());
  return contour;
}

/// The density on the cap and then the side, at the `membrane_nodes`.
inline Field whole_membrane(const Profiles& profiles) {
  Field whole = profiles.membrane;
  for (const auto values : {&Field::density, &Field::error}) {
    const std::vector<double>& side = profiles.side.*values;
    if (side.empty()) continue;
    (whole.*values)
        .insert((whole.*values).end(), side.begin() + (profiles.binned ? 0 : 1), side.end());
  }
  return whole;
}

/// m at the far end of the membrane.
inline double far_density(const Profiles& profiles) {
  return (profiles.has_side() ? profiles.side : profiles.membrane).density.back();
}

/// The reverse of `whole_membrane`, for profiles that have their nodes.
inline void set_membrane(Profiles& profiles, Field whole) {
  const auto corner = std::ssize(profiles.s) - 1;
  const auto on_cap = profiles.binned ? corner : corner + 1;
  for (const auto values : {&Field::density, &Field::error}) {
    std::vector<double>& all = whole.*values;
    if (std::ssize(all) <= on_cap) continue;
    (profiles.side.*values).assign(all.begin() + corner, all.end());
    all.resize(on_cap);
  }
  profiles.membrane = std::move(whole);
}

/// Interpolation and coarse meshes can overshoot a full filament, which the truth cannot.
inline void limit_occupancy(const Parameters& p, Profiles& profiles) {
  for (double& f : profiles.filament.density) f = std::min(f, 1 / occupancy_per_density(p));
}

}  // namespace filapol

#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "model/geometry.h"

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

/// A density at a set of nodes, with the absolute error of each value.
struct Field {
  std::vector<double> density;
  std::vector<double> error;

  [[nodiscard]] bool empty() const { return density.empty(); }
};

/// The largest density, kept above zero so that it can divide.
inline double peak_of(const Field& field) {
  return std::max(field.empty() ? 0 : std::ranges::max(field.density), 1e-290);
}

/// Densities in the compartments. The field of one that has no state is empty.
struct Fields {
  Field filament;  ///< f(z), in 1/µm
  Field membrane;  ///< m(s) on the cap z = 0, in 1/µm²
  Field bulk;      ///< b(z, s), in 1/µm³; s varies fastest
  Field side;      ///< m(z) on the side wall of a rod; empty for a dish

  [[nodiscard]] bool has_side() const { return !side.empty(); }
};

inline constexpr std::array all_fields{&Fields::filament, &Fields::membrane, &Fields::bulk,
                                       &Fields::side};

/// The densities on one tensor grid, whose first and last nodes lie on the walls. Its own fields
/// are the sums over the observed protein's states in each compartment.
struct Profiles : Fields {
  std::vector<double> z;  ///< from 0 to L, in µm
  std::vector<double> s;  ///< from r to R, in µm
  /// Those of each state of a declared network. The paper's model has only the sums.
  std::vector<Fields> states;
  bool binned = false;  ///< the values are means over the cells between the nodes
  /// A large bulk may be shared out. Each process then has its rows from this one on, and the first
  /// row of the next process.
  std::optional<int> first_row;

  [[nodiscard]] MeshSize size() const { return {int(z.size()) - 1, int(s.size()) - 1}; }

  /// The fields among which that of a state is.
  [[nodiscard]] const Fields& of_state(int n) const { return states.empty() ? *this : states[n]; }
  [[nodiscard]] Fields& of_state(int n) { return states.empty() ? *this : states[n]; }

  /// The layers are the sums, and then the states.
  [[nodiscard]] int layers() const { return 1 + int(states.size()); }
  [[nodiscard]] const Fields& layer(int n) const { return n == 0 ? *this : states[n - 1]; }
  [[nodiscard]] Fields& layer(int n) { return n == 0 ? *this : states[n - 1]; }
};

/// Without any densities yet.
Profiles profiles_on(std::vector<double> z, std::vector<double> s, std::size_t states = 0);

/// Sets the densities of each compartment to the sum of those of its states, if it has them. Each
/// state counts so many times.
void add_up_states(Profiles& profiles, const std::vector<int>& counts);

/// f(0) and f(L), of all states together. Both are 0 without a filament.
std::array<double, 2> filament_ends_of(const Profiles& profiles);

/// The nodes of the whole membrane, by their distance x along it from the axis.
std::vector<double> membrane_nodes(const Profiles& profiles);

/// The midpoints between edges.
std::vector<double> centres(const std::vector<double>& edges);

/// A wall's nodes, as points in the plane of s and z.
struct Contour {
  std::vector<double> s, z;
};

Contour filament_contour(const Profiles& profiles);
Contour membrane_contour(const Profiles& profiles);

/// The density on the cap and then the side, at the `membrane_nodes`.
Field whole_membrane(const Fields& fields, bool binned);
inline Field whole_membrane(const Profiles& profiles) {
  return whole_membrane(profiles, profiles.binned);
}

/// The density of one layer in a compartment. That of the membrane is whole.
Field field_of(const Profiles& profiles, Compartment place, int layer = 0);

/// The reverse of `whole_membrane`, for profiles that have their nodes.
void set_membrane(Profiles& profiles, Field whole, int layer = 0);

}  // namespace filapol

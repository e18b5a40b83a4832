#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <utility>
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
  Field far_cap;   ///< m(s) on the cap z = 2 L of a whole rod that has been unfolded

  [[nodiscard]] bool has_side() const { return !side.empty(); }
  [[nodiscard]] bool has_far_cap() const { return !far_cap.empty(); }
};

inline constexpr std::array all_fields{&Fields::filament, &Fields::membrane, &Fields::bulk,
                                       &Fields::side, &Fields::far_cap};

/// The densities on one tensor grid, whose first and last nodes lie on the walls. Its own fields
/// are the sums over the observed protein's states in each compartment.
///
/// The solver holds a whole rod folded, as two halves on the same grid, each from its own pole.
/// Reports and files have it `unfolded`.
struct Profiles : Fields {
  std::vector<double> z;  ///< from 0 to L, in µm
  std::vector<double> s;  ///< from r to R, in µm
  /// Those of each state of a declared network. The paper's model has only the sums.
  std::vector<Fields> states;
  bool binned = false;  ///< the values are means over the cells between the nodes
  /// A large bulk may be shared out. Each process then has its rows from this one on, and the first
  /// row of the next process.
  std::optional<int> first_row;
  std::vector<Fields> far_half;  ///< the layers of the second half of a folded rod

  [[nodiscard]] MeshSize size() const { return {int(z.size()) - 1, int(s.size()) - 1}; }

  [[nodiscard]] int halves() const { return far_half.empty() ? 1 : 2; }

  /// The layers are the sums and then the states, and then the same of the far half.
  [[nodiscard]] int layers() const { return 1 + int(states.size() + far_half.size()); }
  [[nodiscard]] const Fields& layer(int n) const { return layer_in(*this, n); }
  [[nodiscard]] Fields& layer(int n) { return layer_in(*this, n); }

  /// Without a far half, the near one stands for both.
  [[nodiscard]] int sum_layer(int half) const { return half * int(far_half.size()); }
  [[nodiscard]] int state_layer(int n, int half) const {
    return sum_layer(half) + (states.empty() ? 0 : 1 + n);
  }

  /// The fields among which that of a state is.
  [[nodiscard]] const Fields& of_state(int n, int half = 0) const {
    return layer(state_layer(n, half));
  }
  [[nodiscard]] Fields& of_state(int n, int half = 0) { return layer(state_layer(n, half)); }

 private:
  template <class Self>
  static auto layer_in(Self& self, std::size_t n) -> decltype(self.states[0]) {
    if (n == 0) return self;
    return n <= self.states.size() ? self.states[n - 1] : self.far_half[n - 1 - self.states.size()];
  }
};

/// Without any densities yet.
Profiles profiles_on(std::vector<double> z, std::vector<double> s, std::size_t states = 0,
                     int halves = 1);
/// The same with the layers of other profiles.
Profiles profiles_like(const Profiles& other, std::vector<double> z, std::vector<double> s);

/// Both halves of a rod on one grid, whose z runs on to 2 L. The two filaments may differ where
/// they meet, so with filaments there are two nodes at the middle, a rounding error apart.
Profiles unfolded(const Profiles& profiles);
/// The reverse, for values at nodes.
Profiles folded(const Profiles& profiles);

/// As reports and files have them, which is unfolded for a whole rod.
inline Profiles as_shown(Profiles profiles, const Geometry& cell) {
  return is_whole_rod(cell) ? unfolded(profiles) : std::move(profiles);
}

/// The nodes of a line, and then their mirror images in the last.
std::vector<double> with_mirror_images(std::vector<double> nodes);

/// Sets the densities of each compartment to the sum of those of its states, if it has them. Each
/// state counts so many times.
void add_up_states(Profiles& profiles, const std::vector<int>& counts);

/// Adds a multiple of the densities of other profiles with the same nodes and layers.
void add_multiple(Profiles& profiles, double factor, const Profiles& other);

/// f(0) and f(L), of all states together, and of the half where they are higher. Both are 0
/// without a filament.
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

/// The density on the cap, then the side and any far cap, at the `membrane_nodes`.
Field whole_membrane(const Fields& fields, bool binned);
inline Field whole_membrane(const Profiles& profiles) {
  return whole_membrane(profiles, profiles.binned);
}

/// The density of one layer in a compartment. That of the membrane is whole.
Field field_of(const Profiles& profiles, Compartment place, int layer = 0);

/// The reverse of `whole_membrane`, for profiles that have their nodes.
void set_membrane(Profiles& profiles, Field whole, int layer = 0);

}  // namespace filapol

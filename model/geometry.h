#pragma once

#include <array>
#include <numbers>
#include <string_view>

namespace filapol {

/// A dish has membrane on its floor z = 0 alone. A rod has it on its side s = R too, and z = L is
/// the plane between its two halves, each of which has a filament.
enum class Shape { dish, rod };

inline constexpr std::array<std::string_view, 2> shape_names{"dish", "rod"};

inline std::string_view name_of(Shape shape) { return shape_names.at(std::size_t(shape)); }

enum class Compartment { bulk, filament, membrane };

inline constexpr std::array all_compartments{Compartment::bulk, Compartment::filament,
                                             Compartment::membrane};

inline constexpr std::array<std::string_view, 3> compartment_names{"bulk", "filament", "membrane"};

inline std::string_view name_of(Compartment place) {
  return compartment_names.at(std::size_t(place));
}

/// The cytosol (bulk) fills r < s < R and 0 < z < L, in µm. The filament is its wall s = r, and the
/// shape says where the membrane is. With r = 0, the cylinder is solid.
struct Geometry {
  double r{}, R{}, L{};
  Shape shape = Shape::dish;
  /// Whether a rod's second half is the mirror image of its first. If not, it is a whole rod.
  bool mirror = true;

  bool operator==(const Geometry&) const = default;
};

inline bool is_rod(const Geometry& g) { return g.shape == Shape::rod; }

inline bool is_mirrored_rod(const Geometry& g) { return is_rod(g) && g.mirror; }
inline bool is_whole_rod(const Geometry& g) { return is_rod(g) && !g.mirror; }

/// How many halves are solved. The sizes below are all those of one.
inline int halves(const Geometry& g) { return is_whole_rod(g) ? 2 : 1; }

/// The number of poles. Densities are those of one protein in the part of the cell round one pole.
inline int poles(const Geometry& g) { return is_rod(g) ? 2 : 1; }

inline double filament_circumference(const Geometry& g) { return 2 * std::numbers::pi * g.r; }

/// The cytosol's cross-section, which is also the area of the cap: the membrane at z = 0.
inline double cross_section(const Geometry& g) {
  return std::numbers::pi * (g.R - g.r) * (g.R + g.r);
}

inline double bulk_volume(const Geometry& g) { return cross_section(g) * g.L; }

/// The length of the membrane on the side wall.
inline double side_length(const Geometry& g) { return is_rod(g) ? g.L : 0; }

inline double membrane_area(const Geometry& g) {
  return cross_section(g) + 2 * std::numbers::pi * g.R * side_length(g);
}

/// A volume, a length or an area.
inline double size_of(Compartment place, const Geometry& g) {
  if (place == Compartment::bulk) return bulk_volume(g);
  return place == Compartment::filament ? g.L : membrane_area(g);
}

/// The membrane's coordinate x is the distance along it from the axis: s on the cap, and R + z on
/// the side. It runs from r to this.
inline double membrane_end(const Geometry& g) { return g.R + side_length(g); }

/// In a whole rod, x runs on to the second pole, and z does too.
inline double last_x(const Geometry& g) { return halves(g) * membrane_end(g); }
inline double last_z(const Geometry& g) { return halves(g) * g.L; }

/// Whether a bleach out to this x hits any of the membrane.
inline bool reaches_membrane(const Geometry& g, double x) { return x > g.r * (1 + 1e-6); }

}  // namespace filapol

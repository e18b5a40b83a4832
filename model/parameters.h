#pragma once

#include <array>
#include <cmath>
#include <limits>
#include <numbers>
#include <span>
#include <string_view>
#include <vector>

namespace filapol {

/// A dish has membrane on its floor z = 0 alone. A rod has it on its side s = R too, and z = L is
/// the mirror plane between its two halves, each of which has a filament.
enum class Shape { dish, rod };

inline constexpr std::array<std::string_view, 2> shape_names{"dish", "rod"};

inline std::string_view name_of(Shape shape) { return shape_names.at(std::size_t(shape)); }

/// The thirteen parameters of the model, in µm and s. The cytosol (bulk, B) fills r < s < R and
/// 0 < z < L; the filament (F) is its wall s = r, and the shape says where the membrane (M) is. A
/// rate u_XY or k_XY takes a protein from X to Y. See docs/model.md for the equations.
struct Parameters {
  double r{}, R{}, L{};
  double D_F{}, v_F{}, D_M{}, D_B{};
  double u_BF{}, k_FB{}, u_BM{}, k_MB{}, u_FM{}, u_MF{};

  /// The number of proteins in the whole cell. At 0, there are no totals and no exclusion.
  double copies = 0;
  /// How many proteins fit on a µm of filament. If it is finite, they exclude each other there.
  double capacity = std::numeric_limits<double>::infinity();

  Shape shape = Shape::dish;

  /// The length of a motor's step, which costs one ATP, or 0 if unknown. It enters no equation.
  double step = 0;

  bool operator==(const Parameters&) const = default;
};

/// Powers of length and time.
struct Dimension {
  int length{};
  int time{};
};

/// A dimension together with the names that people know it by.
struct Kind {
  Dimension dimension;
  std::string_view name;
  std::string_view unit;
};

namespace kind {
inline constexpr Kind number{{0, 0}, "a pure number", "1"};
inline constexpr Kind length{{1, 0}, "a length", "um"};
inline constexpr Kind diffusivity{{2, -1}, "a diffusion constant", "um^2/s"};
inline constexpr Kind velocity{{1, -1}, "a velocity", "um/s"};
inline constexpr Kind line_density{{-1, 0}, "a number per length", "1/um"};
inline constexpr Kind concentration{{-3, 0}, "a molar concentration", "nM"};
inline constexpr Kind landing_rate{{2, -1}, "a rate per length and concentration", "1/(um nM s)"};
inline constexpr Kind time{{0, 1}, "a time", "s"};
inline constexpr Kind rate{{0, -1}, "a rate", "1/s"};
}  // namespace kind

/// The values that a parameter may take.
enum class Range { positive, positive_or_infinite, non_negative, any_sign };

enum class Compartment { bulk, filament, membrane };

struct ParameterInfo {
  std::string_view name;
  double Parameters::*member;
  Kind kind;
  Range range;
  std::string_view meaning;
  Compartment from{}, to{};  ///< if it is the rate of a reaction
};

// clang-format off
inline constexpr auto parameter_table = [] {
  using namespace kind;
  using enum Range;
  using enum Compartment;
  using P = Parameters;
  return std::to_array<ParameterInfo>({
    {"r",    &P::r,    length,      positive,     "radius of the filament"},
    {"R",    &P::R,    length,      positive,     "radius of the cell"},
    {"L",    &P::L,    length,      positive,     "length of the filament"},
    {"D_F",  &P::D_F,  diffusivity, positive,     "diffusion on the filament"},
    {"v_F",  &P::v_F,  velocity,    any_sign,     "drift toward the membrane"},
    {"D_M",  &P::D_M,  diffusivity, positive,     "diffusion on the membrane"},
    {"D_B",  &P::D_B,  diffusivity, positive_or_infinite, "diffusion in the cytosol"},
    {"u_BF", &P::u_BF, velocity,    non_negative, "binding to the filament",     bulk, filament},
    {"k_FB", &P::k_FB, rate,        non_negative, "unbinding from the filament", filament, bulk},
    {"u_BM", &P::u_BM, velocity,    non_negative, "binding to the membrane",     bulk, membrane},
    {"k_MB", &P::k_MB, rate,        non_negative, "unbinding from the membrane", membrane, bulk},
    {"u_FM", &P::u_FM, velocity,    non_negative, "hand-over to the membrane",   filament, membrane},
    {"u_MF", &P::u_MF, velocity,    non_negative, "back step to the filament",   membrane, filament},
    {"copies",   &P::copies,   number,       non_negative,         "proteins in the cell"},
    {"capacity", &P::capacity, line_density, positive_or_infinite, "sites on the filament"},
    {"step",     &P::step,     length,       non_negative,         "step of the motors, for one ATP"},
  });
}();
// clang-format on

/// The parameters that every case must give. The others are optional, and off by default.
inline constexpr std::span paper_parameters = std::span(parameter_table).first<13>();

/// The binding sites per µm of a microtubule: 13 protofilaments with a site every 8 nm.
inline constexpr double microtubule_capacity = 1625;

/// The paper's parameters, and those optional ones that are not at their default.
inline std::vector<ParameterInfo> parameters_in_use(const Parameters& p) {
  std::vector<ParameterInfo> used(paper_parameters.begin(), paper_parameters.end());
  for (const ParameterInfo& info : std::span(parameter_table).subspan(used.size())) {
    const bool goes_with_capacity = info.member == &Parameters::copies && !std::isinf(p.capacity);
    if (p.*info.member != Parameters{}.*info.member || goes_with_capacity) used.push_back(info);
  }
  return used;
}

inline bool is_rod(const Parameters& p) { return p.shape == Shape::rod; }

/// The number of poles. Densities are those of one protein in the part of the cell round one pole.
inline int poles(const Parameters& p) { return is_rod(p) ? 2 : 1; }
inline double copies_per_pole(const Parameters& p) { return p.copies / poles(p); }

/// The occupancy θ of the filament, over its density per protein f. In µm.
inline double occupancy_per_density(const Parameters& p) { return copies_per_pole(p) / p.capacity; }
inline bool has_exclusion(const Parameters& p) { return occupancy_per_density(p) > 0; }

/// Whether the equations are linear. Then any multiple of a steady state is one too.
inline bool is_linear(const Parameters& p) { return !has_exclusion(p); }

/// Whether the equations are the paper's, in either shape. The closed form and the walks need that.
inline bool is_paper_model(const Parameters& p) {
  Parameters plain{.copies = p.copies, .capacity = p.capacity, .shape = p.shape, .step = p.step};
  for (const ParameterInfo& info : paper_parameters) plain.*info.member = p.*info.member;
  return p == plain && !has_exclusion(p);
}

inline bool is_well_mixed(const Parameters& p) { return std::isinf(p.D_B); }

inline Parameters with_infinite_D_B(Parameters p) {
  p.D_B = std::numeric_limits<double>::infinity();
  return p;
}

inline double filament_circumference(const Parameters& p) { return 2 * std::numbers::pi * p.r; }

/// The cytosol's cross-section, which is also the area of the cap: the membrane at z = 0.
inline double cross_section(const Parameters& p) {
  return std::numbers::pi * (p.R - p.r) * (p.R + p.r);
}

inline double bulk_volume(const Parameters& p) { return cross_section(p) * p.L; }

/// The length of the membrane on the side wall.
inline double side_length(const Parameters& p) { return is_rod(p) ? p.L : 0; }

inline double membrane_area(const Parameters& p) {
  return cross_section(p) + 2 * std::numbers::pi * p.R * side_length(p);
}

/// The membrane's coordinate x is the distance along it from the axis: s on the cap, and R + z on
/// the side. It runs from r to this.
inline double membrane_end(const Parameters& p) { return p.R + side_length(p); }

/// Whether a bleach out to this x hits any of the membrane.
inline bool reaches_membrane(const Parameters& p, double x) { return x > p.r * (1 + 1e-6); }

}  // namespace filapol

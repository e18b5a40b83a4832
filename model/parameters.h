#pragma once

#include <array>
#include <cmath>
#include <limits>
#include <numbers>
#include <string_view>
#include <vector>

namespace filapol {

/// The thirteen parameters of the model, in µm and s. The cytosol (bulk, B) fills r < s < R and
/// 0 < z < L; the filament (F) is its wall s = r and the membrane (M) its wall z = 0. A rate u_XY
/// or k_XY takes a protein from X to Y. See docs/model.md for the equations.
struct Parameters {
  double r{}, R{}, L{};
  double D_F{}, v_F{}, D_M{}, D_B{};
  double u_BF{}, k_FB{}, u_BM{}, k_MB{}, u_FM{}, u_MF{};

  /// Of the protein in the cell, or 0 for no totals and no exclusion.
  double copies = 0;
  /// How many fit on a µm of filament. If that is finite, proteins exclude each other there.
  double capacity = std::numeric_limits<double>::infinity();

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

struct ParameterInfo {
  std::string_view name;
  double Parameters::*member;
  Kind kind;
  Range range;
  std::string_view meaning;
};

// clang-format off
inline constexpr std::array<ParameterInfo, 13> parameter_table{{
    {"r",    &Parameters::r,    kind::length,      Range::positive,     "radius of the filament"},
    {"R",    &Parameters::R,    kind::length,      Range::positive,     "radius of the cell"},
    {"L",    &Parameters::L,    kind::length,      Range::positive,     "length of the filament"},
    {"D_F",  &Parameters::D_F,  kind::diffusivity, Range::positive,     "diffusion on the filament"},
    {"v_F",  &Parameters::v_F,  kind::velocity,    Range::any_sign,     "drift toward the membrane"},
    {"D_M",  &Parameters::D_M,  kind::diffusivity, Range::positive,     "diffusion on the membrane"},
    {"D_B",  &Parameters::D_B,  kind::diffusivity, Range::positive_or_infinite, "diffusion in the cytosol"},
    {"u_BF", &Parameters::u_BF, kind::velocity,    Range::non_negative, "binding to the filament"},
    {"k_FB", &Parameters::k_FB, kind::rate,        Range::non_negative, "unbinding from the filament"},
    {"u_BM", &Parameters::u_BM, kind::velocity,    Range::non_negative, "binding to the membrane"},
    {"k_MB", &Parameters::k_MB, kind::rate,        Range::non_negative, "unbinding from the membrane"},
    {"u_FM", &Parameters::u_FM, kind::velocity,    Range::non_negative, "hand-over to the membrane"},
    {"u_MF", &Parameters::u_MF, kind::velocity,    Range::non_negative, "back step to the filament"},
}};

/// Those that a case may leave out.
inline constexpr std::array<ParameterInfo, 2> crowding_table{{
    {"copies",   &Parameters::copies,   kind::number,       Range::non_negative,         "proteins in the cell"},
    {"capacity", &Parameters::capacity, kind::line_density, Range::positive_or_infinite, "sites on the filament"},
}};
// clang-format on

/// Per µm: 13 protofilaments with a site every 8 nm.
inline constexpr double microtubule_capacity = 1625;

/// The thirteen, and those of the other two that are in use.
inline std::vector<ParameterInfo> parameters_in_use(const Parameters& p) {
  std::vector<ParameterInfo> used(parameter_table.begin(), parameter_table.end());
  if (p.copies != 0 || !std::isinf(p.capacity)) used.push_back(crowding_table[0]);
  if (!std::isinf(p.capacity)) used.push_back(crowding_table[1]);
  return used;
}

/// The occupancy θ of the filament, over its density per protein f. In µm.
inline double occupancy_per_density(const Parameters& p) { return p.copies / p.capacity; }
inline bool has_exclusion(const Parameters& p) { return occupancy_per_density(p) > 0; }

/// Whether the equations are linear. Then any multiple of a steady state is one too.
inline bool is_linear(const Parameters& p) { return !has_exclusion(p); }

inline bool is_well_mixed(const Parameters& p) { return std::isinf(p.D_B); }

inline double filament_circumference(const Parameters& p) { return 2 * std::numbers::pi * p.r; }

inline double membrane_area(const Parameters& p) {
  return std::numbers::pi * (p.R - p.r) * (p.R + p.r);
}

inline double bulk_volume(const Parameters& p) { return membrane_area(p) * p.L; }

}  // namespace filapol

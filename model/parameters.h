#pragma once

#include <array>
#include <cmath>
#include <limits>
#include <span>
#include <string_view>
#include <vector>

#include "model/geometry.h"
#include "model/keys.h"

namespace filapol {

/// The thirteen parameters of the paper's model, in µm and s. A rate u_XY or k_XY takes a protein
/// from X to Y, among the bulk B, the filament F and the membrane M. See docs/model.md for the
/// equations. The solver sees them as a Cell.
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

  bool mirror = true;  ///< as in Geometry

  bool operator==(const Parameters&) const = default;
  operator Geometry() const { return {r, R, L, shape, mirror}; }
};

struct ParameterInfo {
  std::string_view name;
  double Parameters::*member;
  Kind kind;
  Range range;
  std::string_view meaning;
};

// clang-format off
inline constexpr auto parameter_table = [] {
  using namespace kind;
  using enum Range;
  using P = Parameters;
  return std::to_array<ParameterInfo>({
    {"r",    &P::r,    length,      positive,     "radius of the filament"},
    {"R",    &P::R,    length,      positive,     "radius of the cell"},
    {"L",    &P::L,    length,      positive,     "length of the filament"},
    {"D_F",  &P::D_F,  diffusivity, positive,     "diffusion on the filament"},
    {"v_F",  &P::v_F,  velocity,    any_sign,     "drift toward the membrane"},
    {"D_M",  &P::D_M,  diffusivity, positive,     "diffusion on the membrane"},
    {"D_B",  &P::D_B,  diffusivity, positive_or_infinite, "diffusion in the cytosol"},
    {"u_BF", &P::u_BF, velocity,    non_negative, "binding to the filament"},
    {"k_FB", &P::k_FB, rate,        non_negative, "unbinding from the filament"},
    {"u_BM", &P::u_BM, velocity,    non_negative, "binding to the membrane"},
    {"k_MB", &P::k_MB, rate,        non_negative, "unbinding from the membrane"},
    {"u_FM", &P::u_FM, velocity,    non_negative, "hand-over to the membrane"},
    {"u_MF", &P::u_MF, velocity,    non_negative, "back step to the filament"},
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

inline double copies_per_pole(const Parameters& p) { return p.copies / poles(p); }

/// The occupancy θ of the filament, over its density per protein f. In µm.
inline double occupancy_per_density(const Parameters& p) { return copies_per_pole(p) / p.capacity; }
inline bool has_exclusion(const Parameters& p) { return occupancy_per_density(p) > 0; }

/// Whether the equations are the paper's, in either shape. The closed form and the walks need that.
inline bool is_paper_model(const Parameters& p) {
  Parameters plain{.copies = p.copies,
                   .capacity = p.capacity,
                   .shape = p.shape,
                   .step = p.step,
                   .mirror = p.mirror};
  for (const ParameterInfo& info : paper_parameters) plain.*info.member = p.*info.member;
  return p == plain && !has_exclusion(p);
}

inline bool is_well_mixed(const Parameters& p) { return std::isinf(p.D_B); }

inline Parameters with_infinite_D_B(Parameters p) {
  p.D_B = std::numeric_limits<double>::infinity();
  return p;
}

}  // namespace filapol

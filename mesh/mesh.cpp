#include "mesh/mesh.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/groups.h"

namespace filapol {
namespace {

// The factors in this file only decide how small a mesh will do. Error control needs none of them.

// No scale is graded for below this fraction of its coordinate, so that nodes stay distinct.
constexpr double finest_fraction = 1e-8;

/// The shortest length in the corner where filament and membrane meet. D_B/u is the distance over
/// which a binding wall depletes the cytosol.
double corner_scale(const Parameters& p) {
  const LengthScales scales = length_scales(p);
  const double depletion = p.D_B / std::max(p.u_BF, p.u_BM);
  return std::min({scales.crowding, scales.spot, p.r, p.R - p.r, 5 * depletion});
}

/// In a long, thin cell the motors empty the cytosol upstream, exponentially along its whole
/// length. This is the exponent. Either drift against diffusion limits it, or capture by the
/// filament.
double depletion_exponent(const Parameters& p) {
  if (is_well_mixed(p) || p.v_F == 0 || p.u_BF == 0) return 0;
  const double binding = filament_circumference(p) * p.u_BF;
  const double conductance = p.D_B * cross_section(p);
  const double by_drift = std::abs(p.v_F) / (p.D_F + conductance * p.k_FB / binding);
  const double resistance = 1 / binding + std::log(p.R / p.r) / (2 * std::numbers::pi * p.D_B);
  constexpr double underflow = 700;
  return std::min(underflow, p.L * std::min(by_drift, 1 / std::sqrt(conductance * resistance)));
}

/// Over time, the motors carry a wave from one end of the filament to the other. It is about
/// L / √Péclet wide, and fades as protein unbinds for good.
double weight_for_waves(const Parameters& p, bool carries_pile_up) {
  if (p.v_F == 0) return 0;
  const double escape = p.k_FB / (1 + p.r * p.u_BF / p.D_B * std::log(p.R / p.r));
  const double fading = escape * p.L / std::abs(p.v_F);
  return std::min(60.0, 1.5 * std::sqrt(std::abs(p.v_F) * p.L / p.D_F)) *
         std::exp(-fading / (carries_pile_up ? 12 : 4));
}

/// How far a step on the membrane, and its echo in the cytosol, have spread by the first frame.
double blurring(const Parameters& p, const MeshNeeds& needs) {
  return std::sqrt(std::min(p.D_M, p.D_B) * needs.first_time);
}

/// A rod's side wall makes a second corner, and a layer in the cytosol where it binds fast.
Grading::Focus rim_focus(const Parameters& p, const MeshNeeds& needs) {
  if (!is_rod(p)) return {};
  const double shortest =
      std::min({length_scales(p).spot, 5 * p.D_B / p.u_BM, p.L, p.R - p.r, blurring(p, needs)});
  return {std::max(finest_fraction * p.R, shortest), 0.75};
}

Grading axial_grading(const Parameters& p, const MeshNeeds& needs) {
  const Parameters& q = needs.earlier.value_or(p);
  const double finest = finest_fraction * p.L;
  const double diffused = 2 * std::sqrt(std::min(p.D_F, p.D_B) * needs.first_time);
  const Grading::Focus tip{
      std::max(finest, 1.5 * std::min({corner_scale(p), corner_scale(q), diffused})), 1};
  // Without drift, nothing happens at the far end.
  const double antenna = std::min({length_scales(p).binding, length_scales(q).binding, p.R,
                                   diffused + std::abs(p.v_F) * needs.first_time});
  Grading::Focus far_end{std::max(finest, 0.25 * antenna), p.v_F != 0 || q.v_F != 0 ? 0.75 : 0};
  if (needs.uneven_poles && !is_well_mixed(p)) {
    const double corner = std::min(p.r, 5 * p.D_B / p.u_BF);
    far_end = {std::max(finest, std::min(far_end.scale, 3 * corner)), 0.75};
  }
  // The observables depend on that tail only if the membrane lies in it.
  double uniform = std::max(3.0, (p.v_F < 0 ? 1 : 0.25) * depletion_exponent(p));
  if (std::isfinite(needs.first_time)) uniform += weight_for_waves(p, p.v_F * q.v_F < 0);
  Grading grading(p.L, uniform, tip, far_end);
  if (needs.edge > p.R) {
    const double z = *needs.edge - p.R;
    grading.refine_near(z, {std::max(finest, std::min({blurring(p, needs), z, p.L - z})), 1});
  }
  if (needs.earlier_shock && q.v_F != 0)
    grading.refine_near(*needs.earlier_shock, {std::max(finest, shock_width(q)), 1});
  if (!has_exclusion(p) || p.v_F == 0) return grading;

  const double width = std::max(finest, shock_width(p));
  if (needs.swept) {
    const auto [from, to] = *needs.swept;
    const double margin = 4 * width + (to - from) / 12;
    constexpr double most_weight = 200;
    grading.refine_between(from - 3 * margin, to + 3 * margin,
                           std::min(0.3 / width, most_weight / (to - from + margin)), margin);
  } else {
    grading.refine_near(needs.shock.value_or(p.L / 2), {width, 1});
  }
  return grading;
}

Grading radial_grading(const Parameters& p, const MeshNeeds& needs) {
  const Parameters& q = needs.earlier.value_or(p);
  const double diffused = blurring(p, needs);
  const double shortest =
      std::min({corner_scale(p), corner_scale(q), length_scales(p).binding, p.L, diffused});
  Grading grading(p.R - p.r, 2, {std::max(finest_fraction * p.r, 3 * shortest), 1},
                  rim_focus(p, needs));
  if (needs.edge && *needs.edge < p.R) {
    const double width = std::min({diffused, *needs.edge - p.r, p.R - *needs.edge});
    grading.refine_near(*needs.edge - p.r, {std::max(finest_fraction * p.R, width), 1});
  }
  return grading;
}

int unit_intervals(double wanted) { return std::max(3, int(std::ceil(wanted))); }

}  // namespace

MeshFamily::MeshFamily(const Parameters& p, const MeshNeeds& needs,
                       const std::optional<MeshCounts>& held)
    : r_(p.r),
      R_(p.R),
      axial_(axial_grading(p, needs)),
      radial_(radial_grading(p, needs)),
      counts_(held.value_or(MeshCounts{
          {unit_intervals(0.6 * axial_.span()), unit_intervals(0.45 * radial_.span())}})) {
  auto& [unit, edge] = counts_;
  if (needs.edge && *needs.edge < R_) edge = radial_.pin(*needs.edge - r_, unit.radial, edge);
  if (needs.edge > R_) edge = axial_.pin(*needs.edge - R_, unit.axial, edge);
}

Mesh MeshFamily::mesh(MeshSize size) const {
  std::vector<double> radii = radial_.nodes(size.radial);
  for (double& s : radii) s += r_;
  radii.back() = R_;
  return {straight_axis(axial_.nodes(size.axial)), radial_axis(std::move(radii))};
}

}  // namespace filapol

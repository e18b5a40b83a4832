#include "mesh/mesh.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/groups.h"

namespace filapol {
namespace {

// The factors in this file minimise the mesh size that a given error needs, over several hundred
// random cases. That minimum is broad, and error control does not depend on them.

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
  const double conductance = p.D_B * membrane_area(p);
  const double by_drift = std::abs(p.v_F) / (p.D_F + conductance * p.k_FB / binding);
  const double resistance = 1 / binding + std::log(p.R / p.r) / (2 * std::numbers::pi * p.D_B);
  constexpr double underflow = 700;
  return std::min(underflow, p.L * std::min(by_drift, 1 / std::sqrt(conductance * resistance)));
}

Grading axial_grading(const Parameters& p) {
  const double finest = finest_fraction * p.L;
  const Grading::Focus tip{std::max(finest, 1.5 * corner_scale(p)), 1};
  // Without drift, nothing happens at the far end.
  const Grading::Focus far_end{std::max(finest, 0.25 * std::min(length_scales(p).binding, p.R)),
                               p.v_F != 0 ? 0.75 : 0};
  // The observables depend on that tail only if the membrane lies in it.
  const double uniform = std::max(3.0, (p.v_F < 0 ? 1 : 0.25) * depletion_exponent(p));
  return {p.L, uniform, tip, far_end};
}

Grading radial_grading(const Parameters& p) {
  const double shortest = std::min({corner_scale(p), length_scales(p).binding, p.L});
  return {p.R - p.r, 2, {std::max(finest_fraction * p.r, 3 * shortest), 1}, {}};
}

}  // namespace

MeshFamily::MeshFamily(const Parameters& p)
    : r_(p.r), R_(p.R), axial_(axial_grading(p)), radial_(radial_grading(p)) {}

Mesh MeshFamily::mesh(MeshSize size) const {
  std::vector<double> radii = radial_.nodes(size.radial);
  for (double& s : radii) s += r_;
  radii.back() = R_;
  return {straight_axis(axial_.nodes(size.axial)), radial_axis(std::move(radii))};
}

MeshSize MeshFamily::unit_size() const {
  const auto intervals = [](double wanted) { return std::max(3, int(std::ceil(wanted))); };
  return {intervals(0.6 * axial_.span()), intervals(0.45 * radial_.span())};
}

}  // namespace filapol

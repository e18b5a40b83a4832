#include "mesh/mesh.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "mesh/length_scales.h"

namespace filapol {
namespace {

// The factors in this file only decide how small a mesh will do. Error control needs none of them.

// No scale is graded for below this fraction of its coordinate, so that nodes stay distinct.
constexpr double finest_fraction = 1e-8;

/// What the grading of an axis has to follow. Its positions are the axis's own.
struct AxisPlan {
  double start{}, end{};
  double uniform_weight{};
  Grading::Focus lower, upper;
  double unit_density{};  ///< the intervals of the unit mesh for each e-fold of the grading

  std::vector<double> joints = {};
  double joint_scale{};
  /// Adds whatever lies inside the axis to the grading of a piece, which begins at `offset`.
  std::vector<std::function<void(Grading&, double offset)>> refinements = {};
  std::optional<double> step = {};  ///< a point that has to be a node

  void refine_near(double position, Grading::Focus focus) {
    refinements.emplace_back(
        [=](Grading& grading, double offset) { grading.refine_near(position - offset, focus); });
  }

  void refine_between(double from, double to, double density, double margin) {
    refinements.emplace_back([=](Grading& grading, double offset) {
      grading.refine_between(from - offset, to - offset, density, margin);
    });
  }

  /// The edge of a bleach, which has been `blurred` by the first frame.
  void add_step(double position, double blurred) {
    double room = std::min(position - start, end - position);
    for (const double joint : joints) room = std::min(room, std::abs(joint - position));
    if (room < 1e-9 * end) return;
    step = position;
    refine_near(position, {std::max(finest_fraction * end, std::min(blurred, room)), 1});
  }

  /// A Gaussian zone, whose centre lies at `origin`.
  void add_bell(double origin, double width) {
    if (origin + 5 * width > start)
      refine_between(origin - 4 * width, origin + 4 * width, 1.5 / width, width);
  }

  /// A front whose coordinate begins at `origin`.
  void add_front(double origin, const Front& front) {
    constexpr double most_weight = 200;
    const double from = origin + front.from - 1.5 * front.width;
    const double to = origin + front.to + 1.5 * front.width;
    if (to + 3 * front.width < start || from - 3 * front.width > end) return;
    refine_between(from, to,
                   std::min(1.8 / (unit_density * front.width), most_weight / (to - from)),
                   front.width);
  }
};

/// How far a step on the membrane, and its echo in the cytosol, have spread by the first frame.
double blurring(const MeshScales& scales, const MeshNeeds& needs) {
  return std::sqrt(std::min(scales.D_membrane, scales.D_bulk) * needs.first_time);
}

void add_zones(AxisPlan& plan, const Cell& cell, Direction direction, bool with_start = false) {
  for (const auto& [zone, origin] : zones_along(direction, cell, with_start)) {
    if (zone.form == Zone::Form::gaussian) plan.add_bell(origin, zone.width);
    const double edge = origin + zone.width;
    const auto is_distinct = [&](double other) {
      return std::abs(edge - other) > 5 * finest_fraction * plan.end;
    };
    if (zone.has_edge() && edge > plan.start && edge < plan.end && is_distinct(plan.start) &&
        is_distinct(plan.end) && std::ranges::all_of(plan.joints, is_distinct))
      plan.joints.insert(std::ranges::upper_bound(plan.joints, edge), edge);
  }
}

void add_shocks(AxisPlan& plan, const Cell& cell, const MeshNeeds& needs) {
  const double finest = finest_fraction * cell.L;
  const auto refine_near = [&](const std::vector<double>& shocks, double width) {
    for (const double shock : shocks)
      plan.refine_near(shock, {std::max(finest, width), 1 / double(shocks.size())});
  };
  if (!needs.earlier_shocks.empty() && std::isfinite(shock_width(needs.earlier.value())))
    refine_near(needs.earlier_shocks, shock_width(*needs.earlier));
  if (!has_exclusion(cell) || std::isinf(shock_width(cell))) return;

  const double width = std::max(finest, shock_width(cell));
  if (!needs.swept)
    return refine_near(needs.shocks.empty() ? std::vector{cell.L / 2} : needs.shocks, width);
  const auto [from, to] = *needs.swept;
  const double margin = 4 * width + (to - from) / 12;
  constexpr double most_weight = 200;
  plan.refine_between(from - 3 * margin, to + 3 * margin,
                      std::min(0.3 / width, most_weight / (to - from + margin)), margin);
}

/// The rates that depend on densities are highest at their peaks.
MeshScales scales_under(const Pattern& pattern, const Cell& cell) {
  if (pattern.peaks.empty()) return mesh_scales(cell);
  Cell at_peaks = cell;
  at_peaks.typical = pattern.peaks;
  return mesh_scales(at_peaks);
}

AxisPlan axial_plan(const Cell& cell, const MeshNeeds& needs) {
  const Cell& earlier = needs.earlier ? *needs.earlier : cell;
  const MeshScales now = scales_under(needs.pattern, cell);
  const MeshScales before = needs.earlier ? mesh_scales(earlier) : now;
  const double finest = finest_fraction * cell.L;
  const double slowest = std::min(
      {now.D_filament, now.D_bulk, cell.has(Compartment::filament) ? INFINITY : now.D_membrane});
  const double diffused = 2 * std::sqrt(slowest * needs.first_time);
  const double corner = std::min({now.corner, before.corner, diffused});
  AxisPlan plan{.end = cell.L, .lower = {std::max(finest, 1.5 * corner), 1}, .unit_density = 0.6};

  // Without drift, nothing happens at the far end.
  const double carried = now.speed > 0 ? now.speed * needs.first_time : 0;
  const double antenna = std::min({now.far_end, before.far_end, cell.R, diffused + carried});
  plan.upper = {std::max(finest, 0.25 * antenna), now.speed > 0 || before.speed > 0 ? 0.75 : 0};
  const bool may_differ =
      is_whole_rod(cell) && cell.r > 0 && (needs.from_start || !is_first_order(cell));
  if ((needs.uneven_poles || may_differ) && !is_well_mixed(cell))
    plan.upper = {std::max(finest, std::min(plan.upper.scale, 3 * now.round_filament)), 0.75};

  plan.uniform_weight = std::max(3.0, depletion_weight(cell));
  if (std::isfinite(needs.first_time) && needs.has_waves)
    plan.uniform_weight += weight_for_waves(cell, earlier);

  add_zones(plan, cell, Direction::axial, needs.from_start);
  if (needs.earlier) add_zones(plan, earlier, Direction::axial);
  plan.joint_scale = std::max(finest, std::min({corner, now.far_end, blurring(now, needs)}));
  if (needs.edge > cell.R) plan.add_step(*needs.edge - cell.R, blurring(now, needs));
  add_shocks(plan, cell, needs);
  for (const Front& front : needs.pattern.fronts) {
    if (front.is_along_z || is_rod(cell)) plan.add_front(front.is_along_z ? 0 : -cell.R, front);
  }
  return plan;
}

AxisPlan radial_plan(const Cell& cell, const MeshNeeds& needs) {
  const MeshScales now = scales_under(needs.pattern, cell);
  const double earlier = needs.earlier ? mesh_scales(*needs.earlier).corner : INFINITY;
  const double diffused = blurring(now, needs);
  const double shortest = std::min({now.corner, earlier, now.far_end, cell.L, diffused});
  const bool is_smooth_on_axis = cell.r == 0 && !needs.has_angle;
  AxisPlan plan{cell.r,
                cell.R,
                2,
                {std::max(finest_fraction * (cell.r > 0 ? cell.r : cell.R), 3 * shortest),
                 is_smooth_on_axis ? 0.0 : 1.0}};
  plan.unit_density = 0.45;

  // A rod's side wall makes a second corner, and a layer in the cytosol where it binds fast.
  const double at_membrane = std::max(
      finest_fraction * cell.R, std::min({now.at_membrane, cell.L, cell.R - cell.r, diffused}));
  if (is_rod(cell) && cell.has(Compartment::membrane)) plan.upper = {at_membrane, 0.75};

  add_zones(plan, cell, Direction::radial, needs.from_start);
  if (needs.earlier) add_zones(plan, *needs.earlier, Direction::radial);
  plan.joint_scale = at_membrane;
  if (needs.edge && *needs.edge < cell.R) plan.add_step(*needs.edge, diffused);
  for (const Front& front : needs.pattern.fronts) {
    if (!front.is_along_z) plan.add_front(0, front);
  }
  return plan;
}

/// `counts` holds the unit intervals of each piece, and `steps` its node that lies on
/// the plan's step. They are kept if they fit the plan, and are otherwise chosen anew.
GradedAxis grade(const AxisPlan& plan, std::vector<int>& counts,
                 std::map<std::size_t, int>& steps) {
  std::vector<double> ends = plan.joints;
  ends.insert(ends.begin(), plan.start);
  ends.push_back(plan.end);
  const std::size_t count = ends.size() - 1;
  if (counts.size() != count) {
    counts.clear();
    steps.clear();
  }

  const auto at_joint = [&](std::size_t n) {
    return Grading::Focus{
        std::min({plan.joint_scale, ends[n] - ends[n - 1], ends[n + 1] - ends[n]}), 0.75};
  };
  std::vector<GradedAxis::Piece> pieces;
  for (std::size_t n = 0; n < count; ++n) {
    const double length = ends[n + 1] - ends[n];
    Grading grading(length, plan.uniform_weight * (length / (plan.end - plan.start)),
                    n == 0 ? plan.lower : at_joint(n),
                    n + 1 == count ? plan.upper : at_joint(n + 1));
    for (const auto& refine : plan.refinements) refine(grading, ends[n]);
    if (counts.size() == n)
      counts.push_back(std::max(3, int(std::ceil(plan.unit_density * grading.span()))));
    if (plan.step > ends[n] && plan.step < ends[n + 1]) {
      const auto held = steps.contains(n) ? std::optional(steps[n]) : std::nullopt;
      steps[n] = grading.pin(*plan.step - ends[n], counts[n], held);
    }
    pieces.push_back({ends[n], ends[n + 1], std::move(grading), counts[n]});
  }
  return GradedAxis(std::move(pieces));
}

}  // namespace

double shock_width(const Cell& cell) {
  const auto& [in, D, v] = cell.species[cell.crowded];
  return 2 * D / std::abs(v);
}

MeshFamily::MeshFamily(const Cell& cell, const MeshNeeds& needs,
                       const std::optional<MeshCounts>& held)
    : counts_(held.value_or(MeshCounts{})),
      axial_(grade(axial_plan(cell, needs), counts_.axial, counts_.axial_edge)),
      radial_(grade(radial_plan(cell, needs), counts_.radial, counts_.radial_edge)) {
  counts_.pattern = needs.pattern;
}

Mesh MeshFamily::mesh(MeshSize size) const {
  return {straight_axis(axial_.nodes(size.axial)), radial_axis(radial_.nodes(size.radial))};
}

std::array<Stencil, 2> MeshFamily::stencils_on_membrane(MeshSize size, bool has_side,
                                                        double x) const {
  const double R = radial_.pieces().back().end;
  const bool on_cap = x <= R || !has_side;
  const GradedAxis& axis = on_cap ? radial_ : axial_;
  const double fraction = axis.fraction(on_cap ? x : x - R);
  const auto stencil = [&](int width) {
    return axis.stencil(on_cap ? size.radial : size.axial, fraction, width)
        .shifted(on_cap ? 0 : size.radial);
  };
  return {stencil(Stencil::widest), stencil(2)};
}

}  // namespace filapol

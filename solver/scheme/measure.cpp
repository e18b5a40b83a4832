#include "solver/scheme/measure.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>

#include <boost/math/tools/toms748_solve.hpp>

namespace filapol {
namespace {

/// The membrane's values without the offset, which would swamp a faint spot.
std::vector<double> membrane_values(const Layout& layout, const State& x,
                                    const Communicator& processes) {
  std::vector<double> mine;
  for (const int k : layout.membrane_nodes().indices())
    mine.push_back(x.values[layout.membrane(k)]);
  return processes.concatenate(mine);
}

double log_density(const State& x, Index i) {
  if (x.offset == 1) return std::log1p(x.values[i]);
  // A density may underflow in an exponential tail. No flux to speak of passes there.
  return std::log(std::max(x.values[i], std::numeric_limits<double>::min()));
}

}  // namespace

Totals measure_totals(const Discretisation& scheme, const State& x, const Communicator& processes,
                      const GhostedVector* sources) {
  const Layout& layout = scheme.layout();
  const auto& [z, s] = scheme.mesh();
  const double area = std::reduce(s.sizes.begin(), s.sizes.end());
  Totals t;
  for (const LinearForm& amount : scheme.filament_amounts())
    t.filament += amount.evaluate(x, sources);
  for (int i = layout.rows().begin; i < layout.rows().end; ++i) {
    const double* const row = x.values.data() + (layout.bulk(i, 0) - x.values.range().begin);
    t.bulk += z.sizes[i] * (layout.well_mixed()
                                ? area * (x.offset + *row)
                                : area * x.offset + std::transform_reduce(s.sizes.begin(),
                                                                          s.sizes.end(), row, 0.0));
  }
  for (const Transfer& transfer : scheme.transfers()) {
    if (transfer.process == Process::hand_over) t.hand_over += transfer.flux(x);
    if (transfer.travel != 0 && layout.owned().contains(transfer.to))
      t.travel += transfer.travel * transfer.flux(x, sources);
  }
  const DensityScales& scale = scheme.scales();
  for (const int k : layout.membrane_nodes().indices())
    t.membrane += scheme.membrane().sizes[k] * scale.membrane * x.density(layout.membrane(k));
  if (layout.owns_cap()) {
    t.tip = scale.filament * x.density(layout.filament(0));
    t.center = scale.membrane * x.density(Layout::cap(0));
  }
  std::array sums{t.filament, t.membrane, t.bulk, t.tip, t.center, t.hand_over, t.travel};
  processes.sum(sums);
  return {sums[0], sums[1], sums[2], sums[3], sums[4], sums[5], sums[6]};
}

double relative_change(const Totals& change, const Totals& totals) {
  double largest = 0;
  for (const auto member :
       {&Totals::filament, &Totals::membrane, &Totals::bulk, &Totals::tip, &Totals::center}) {
    if (!std::isfinite(totals.*member)) return std::numeric_limits<double>::infinity();
    if (change.*member != 0) largest = std::max(largest, std::abs(change.*member / totals.*member));
  }
  return largest;
}

GhostedVector protein_weights(const Discretisation& scheme) {
  GhostedVector weights(scheme.layout().ghosted());
  scheme.for_each_volume([&](Index i, double size) { weights[i] = size * scheme.scale(i); });
  return weights;
}

double stored_on_filament(const Discretisation& scheme, const State& x) {
  double sum = 0;
  for (int i = 0; i < scheme.layout().axial_nodes(); ++i)
    sum += scheme.mesh().z.sizes[i] * x.density(scheme.layout().filament(i));
  return scheme.scales().filament * sum;
}

Values measure_dissipation(const Discretisation& scheme, const State& x,
                           const Communicator& processes) {
  const Interval ghosted = scheme.layout().ghosted();
  const Interval owned = scheme.layout().owned();
  GhostedVector potential(ghosted);  // the chemical potential, in k_BT
  for (Index i = ghosted.begin; i < ghosted.end; ++i) potential[i] = log_density(x, i);
  for (int i = 0; !scheme.is_linear() && i < scheme.layout().axial_nodes(); ++i)
    potential[scheme.layout().filament(i)] -= std::log(std::max(1 - scheme.occupancy(i), 1e-100));

  std::array<double, 6> parts{};  // by Process
  scheme.for_each_flux([&](const auto& flux) {
    const double force = flux.work + (potential[flux.from] - potential[flux.to]);
    if (owned.contains(flux.from)) parts[std::size_t(flux.process)] += flux.flux(x) * force;
  });
  processes.sum(parts);
  using enum Observable;
  return {{entropy_production, std::reduce(parts.begin(), parts.end())},
          {dissipation_filament, parts[0]},
          {dissipation_filament_binding, parts[1]},
          {dissipation_hand_over, parts[2]},
          {dissipation_membrane, parts[3]},
          {dissipation_membrane_binding, parts[4]},
          {dissipation_bulk, parts[5]}};
}

double spot_half_width(const Discretisation& scheme, const State& x, const MeshFamily& family,
                       const Communicator& processes) {
  const std::vector<double> m = membrane_values(scheme.layout(), x, processes);
  const double half = (m.front() + m.back()) / 2;
  const auto crossing = std::ranges::adjacent_find(
      m, [&](double inner, double outer) { return (inner > half) != (outer > half); });
  if (crossing == m.end()) return std::numeric_limits<double>::quiet_NaN();

  // The grading is smooth along the cap, and along the side.
  const auto corner = m.begin() + scheme.mesh().s.intervals();
  const bool on_cap = crossing < corner;
  const std::span piece = on_cap ? std::span(m.begin(), corner + 1) : std::span(corner, m.end());
  const int intervals = int(piece.size()) - 1;
  const auto excess = [&](double node) { return Stencil(intervals, node).apply(piece) - half; };
  const auto inner = double(&*crossing - piece.data());
  boost::uintmax_t iterations = 50;
  const auto [lower, upper] = boost::math::tools::toms748_solve(
      excess, inner, inner + 1, *crossing - half, *std::next(crossing) - half,
      boost::math::tools::eps_tolerance<double>(), iterations);
  const double fraction = (lower + upper) / 2 / intervals;
  return on_cap ? family.radius(fraction) : scheme.parameters().R + family.height(fraction);
}

Profiles measure_profiles(const Discretisation& scheme, const State& x, double protein,
                          const Communicator& processes) {
  const Layout& layout = scheme.layout();
  std::vector<double> filament;
  const Interval rows = layout.rows();
  const int end = rows.size() > 0 ? layout.adjacent_intervals().end + 1 : rows.begin;
  std::vector<double> bulk(std::size_t(end - rows.begin) * layout.radial_nodes());
  auto next = bulk.begin();
  for (int i = rows.begin; i < end; ++i) {
    if (rows.contains(i))
      filament.push_back(scheme.scales().filament * x.density(layout.filament(i)) / protein);
    for (int j = 0; j < layout.radial_nodes(); ++j)
      *next++ = x.density(layout.bulk(i, j)) / protein;
  }
  std::vector<double> membrane = membrane_values(layout, x, processes);
  for (double& m : membrane) m = scheme.scales().membrane * (x.offset + m) / protein;
  Profiles profiles{
      .z = scheme.mesh().z.nodes,
      .s = scheme.mesh().s.nodes,
      .filament = {processes.concatenate(filament), {}},
      .bulk = {std::move(bulk), {}},
      .first_row = processes.part().count > 1 ? std::optional(rows.begin) : std::nullopt};
  set_membrane(profiles, {std::move(membrane), {}});
  return profiles;
}

}  // namespace filapol

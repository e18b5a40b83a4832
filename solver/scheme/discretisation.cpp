#include "solver/scheme/discretisation.h"

#include <cmath>
#include <utility>

#include "model/groups.h"

namespace filapol {
namespace {

DensityScales density_scales(const Parameters& p) {
  const double filament = filament_circumference(p) * p.u_BF / p.k_FB;
  const double membrane = p.u_BM / p.k_MB;
  if (std::isnormal(filament) && std::isnormal(membrane)) return {filament, membrane, is_linear(p)};
  // Equal amounts in all three compartments.
  return {cross_section(p), p.L * (cross_section(p) / membrane_area(p)), false};
}

Parameters as_seen_by(Harmonic harmonic, Parameters p) {
  if (harmonic.order > 0) p.k_FB = p.u_FM = p.v_F = 0;
  return p;
}

/// 1e16 times what diffusion and binding can bring to the mirror plane.
double absorption(const Parameters& p, const Axis& z) {
  const double D = is_well_mixed(p) ? p.D_M : std::max(p.D_M, p.D_B);
  return 1e16 * (D * z.conductances.back() / z.sizes.back() + 1 / exchange_time(p));
}

/// A reversible reaction, with rates per scaled unknown. If the scales are in balance, the two
/// rates differ by the factor e^work.
Transfer reaction(Process process, Index from, double forward, Index to, double backward,
                  double work = 0) {
  return {{process, from, to, 0, work},
          {.densities = {{{from, forward}, {to, -backward}}},
           .at_equilibrium = -forward * std::expm1(-work)}};
}

}  // namespace

// The fluxes along the filament come first, so that they cancel before smaller ones are added.
template <class FormsOf>
void Discretisation::list_transfers(const FormsOf& forms_of) {
  const Interval intervals = layout_.adjacent_intervals();
  transfers_.resize(intervals.size());
  amounts_.clear();
  for (int i = intervals.begin; i < intervals.end; ++i) {
    const FilamentInterval interval{{layout_.filament(i), layout_.filament(i + 1)},
                                    {layout_.bulk(i, 0), layout_.bulk(i + 1, 0)},
                                    mesh_.z.nodes[i + 1] - mesh_.z.nodes[i],
                                    scales_.filament};
    const IntervalForms forms = forms_of(interval);
    transfers_[i - intervals.begin] = motion(interval, parameters_, forms);
    for (int end = 0; end < 2; ++end) {
      if (!layout_.rows().contains(i + end)) continue;
      amounts_.push_back(forms.amount[end]);
      transfers_.push_back(unbinding(interval, forms, end));
    }
  }
  if (layout_.owns_cap()) list_reactions();
}

Transfer Discretisation::membrane_binding(Index membrane, Index bulk, double area) const {
  return reaction(Process::membrane_binding, membrane, area * parameters_.k_MB * scales_.membrane,
                  bulk, area * parameters_.u_BM);
}

void Discretisation::list_side_wall() {
  const auto& [z, s] = mesh_;
  const double circumference = 2 * std::numbers::pi * parameters_.R;
  for (const int i : layout_.adjacent_intervals().indices()) {
    side_transfers_.push_back(
        {{Process::membrane_diffusion, layout_.side(i), layout_.side(i + 1),
          parameters_.D_M * scales_.membrane * circumference * z.conductances[i]}});
  }
  for (const int i : layout_.rows().indices()) {
    side_transfers_.push_back(membrane_binding(layout_.side(i), layout_.bulk(i, s.intervals()),
                                               circumference * z.sizes[i]));
  }
}

// Lists the reactions at the cap and the tip. `linearise_at` needs the hand-over to come last.
void Discretisation::list_reactions() {
  const Parameters& p = parameters_;
  for (int j = 0; j < layout_.radial_nodes(); ++j)
    transfers_.push_back(membrane_binding(Layout::cap(j), layout_.bulk(0, j), mesh_.s.sizes[j]));
  const double back_step =
      filament_circumference(p) * p.u_MF * scales_.membrane * (1 - occupancy(0));
  transfers_.push_back(reaction(Process::hand_over, layout_.filament(0), p.u_FM * scales_.filament,
                                Layout::cap(0), back_step,
                                std::isnormal(delta(p)) ? -log_delta(p) : 0));
}

Discretisation::Discretisation(const Parameters& p, Mesh mesh, Part part, Harmonic harmonic)
    : parameters_(as_seen_by(harmonic, p)),
      mesh_(std::move(mesh)),
      membrane_(mesh_.membrane(p.shape)),
      layout_(mesh_.size(), p, part),
      scales_(density_scales(p)),
      linear_(filapol::is_linear(p)),
      harmonic_(harmonic),
      absorption_(absorption(p, mesh_.z)) {
  list_transfers([&](const auto& interval) { return dilute_forms(interval, parameters_); });
  if (is_rod(p)) list_side_wall();
}

void Discretisation::take_occupancy(const State& x) {
  occupancy_.resize(layout_.axial_nodes());
  for (int i = 0; i < layout_.axial_nodes(); ++i)
    occupancy_[i] =
        occupancy_per_density(parameters_) * scales_.filament * x.values[layout_.filament(i)];
}

void Discretisation::freeze_at(const State& x) {
  if (linear_) return;
  take_occupancy(x);
  list_transfers([&](const auto& interval) { return frozen_forms(interval, parameters_, x); });
}

void Discretisation::linearise_at(const State& x, const GhostedVector* sources) {
  if (linear_) return;
  const Parameters& p = parameters_;
  take_occupancy(x);
  list_transfers([&](const auto& interval) { return tangent_forms(interval, p, x, sources); });
  const double back_step =
      filament_circumference(p) * p.u_MF * scales_.membrane * x.values[Layout::cap(0)];
  transfers_.back().rest.densities[0].weight +=
      back_step * occupancy_per_density(p) * scales_.filament;
}

void Discretisation::trace_through(const State& x) {
  if (std::exchange(linear_, true)) return;
  take_occupancy(x);
  list_transfers([&](const auto& interval) { return tracer_forms(interval, parameters_, x); });
}

}  // namespace filapol

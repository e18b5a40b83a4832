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
  return {membrane_area(p), p.L, false};  // equal amounts in all three compartments
}

/// Its rates are per unknown. Where the scales are in balance, they differ by the factor e^work.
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
  const Parameters& p = parameters_;
  const Interval intervals = layout_.adjacent_intervals();
  transfers_.resize(intervals.size());
  amounts_.clear();
  for (int i = intervals.begin; i < intervals.end; ++i) {
    const std::array f{layout_.filament(i), layout_.filament(i + 1)};
    const std::array b{layout_.bulk(i, 0), layout_.bulk(i + 1, 0)};
    const double h = mesh_.z.nodes[i + 1] - mesh_.z.nodes[i];
    const IntervalForms forms = forms_of(FilamentInterval{f, b, h, scales_.filament});
    transfers_[i - intervals.begin] = {
        {Process::filament_motion, f[1], f[0], p.D_F * scales_.filament / h, p.v_F * h / p.D_F},
        forms.transport,
        h};
    for (int end = 0; end < 2; ++end) {
      if (!layout_.rows().contains(i + end)) continue;
      amounts_.push_back(forms.amount[end]);
      transfers_.push_back({{Process::filament_binding, f[end], b[end]}, forms.unbinding[end]});
    }
  }
  if (layout_.owns_membrane()) list_reactions();
}

// Those at the membrane and the tip. The hand-over comes last.
void Discretisation::list_reactions() {
  const Parameters& p = parameters_;
  for (int k = 0; k < layout_.membrane_nodes(); ++k) {
    const double area = mesh_.membrane().sizes[k];
    const auto [i, j] = Mesh::beside_membrane(k);
    transfers_.push_back(reaction(Process::membrane_binding, Layout::membrane(k),
                                  area * p.k_MB * scales_.membrane, layout_.bulk(i, j),
                                  area * p.u_BM));
  }
  const double back_step =
      filament_circumference(p) * p.u_MF * scales_.membrane * (1 - occupancy(0));
  transfers_.push_back(reaction(Process::hand_over, layout_.filament(0), p.u_FM * scales_.filament,
                                Layout::membrane(0), back_step,
                                std::isnormal(delta(p)) ? -log_delta(p) : 0));
}

Discretisation::Discretisation(const Parameters& p, Mesh mesh, Part part)
    : parameters_(p),
      mesh_(std::move(mesh)),
      layout_(mesh_, is_well_mixed(p), part),
      scales_(density_scales(p)),
      linear_(filapol::is_linear(p)) {
  list_transfers([&](const auto& interval) { return dilute_forms(interval, p); });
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
      filament_circumference(p) * p.u_MF * scales_.membrane * x.values[Layout::membrane(0)];
  transfers_.back().rest.densities[0].weight +=
      back_step * occupancy_per_density(p) * scales_.filament;
}

void Discretisation::trace_through(const State& x) {
  if (std::exchange(linear_, true)) return;
  take_occupancy(x);
  list_transfers([&](const auto& interval) { return tracer_forms(interval, parameters_, x); });
}

}  // namespace filapol

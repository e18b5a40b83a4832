#include "solver/scheme/discretisation.h"

#include <cmath>
#include <utility>

#include "model/groups.h"

namespace filapol {
namespace {

DensityScales density_scales(const Parameters& p) {
  const double filament = filament_circumference(p) * p.u_BF / p.k_FB;
  const double membrane = p.u_BM / p.k_MB;
  if (std::isnormal(filament) && std::isnormal(membrane))
    return {filament, membrane, !has_exclusion(p)};
  return {membrane_area(p), p.L, false};  // equal amounts in all three compartments
}

Transfer reaction(Index from, double forward, Index to, double backward) {
  return {{from, to}, {.densities = {{{from, forward}, {to, -backward}}}}};
}

}  // namespace

template <class FormsOf>
void Discretisation::set_filament(const FormsOf& forms_of) {
  amounts_.clear();
  unbinding_.clear();
  filament_faces_.clear();
  const Interval intervals = layout_.adjacent_intervals();
  for (int i = intervals.begin; i < intervals.end; ++i) {
    const auto [f, b, h, scale] = interval(i);
    const IntervalForms forms = forms_of(i);
    for (int end = 0; end < 2; ++end) {
      if (!layout_.rows().contains(i + end)) continue;
      amounts_.push_back(forms.amount[end]);
      unbinding_.push_back({{f[end], b[end]}, forms.unbinding[end]});
    }
    filament_faces_.push_back({.link = {f[1], f[0], parameters_.D_F * scale / h},
                               .rest = forms.transport,
                               .work = parameters_.v_F * h / parameters_.D_F});
  }
  if (layout_.owns_membrane()) set_hand_over();
}

Discretisation::Discretisation(const Parameters& p, Mesh mesh, Part part)
    : parameters_(p),
      mesh_(std::move(mesh)),
      layout_(mesh_.size(), is_well_mixed(p), part),
      scales_(density_scales(p)) {
  set_filament([&](int i) { return dilute_forms(interval(i), p); });
  for (int j = 0; layout_.owns_membrane() && j < layout_.radial_nodes(); ++j) {
    const double area = mesh_.s.sizes[j];
    falling_.push_back(reaction(Layout::membrane(j), area * p.k_MB * scales_.membrane,
                                layout_.bulk(0, j), area * p.u_BM));
  }
}

FilamentInterval Discretisation::interval(int i) const {
  return {{layout_.filament(i), layout_.filament(i + 1)},
          {layout_.bulk(i, 0), layout_.bulk(i + 1, 0)},
          mesh_.z.nodes[i + 1] - mesh_.z.nodes[i],
          scales_.filament};
}

void Discretisation::set_hand_over() {
  const Parameters& p = parameters_;
  const double forward = p.u_FM * scales_.filament;
  const double backward =
      filament_circumference(p) * p.u_MF * scales_.membrane * (1 - occupancy(0));
  Transfer step = reaction(layout_.filament(0), forward, Layout::membrane(0), backward);
  if (std::isnormal(delta(p))) {
    step.rest.at_equilibrium = -forward * delta_less_one(p);
    step.work = -log_delta(p);
  }
  hand_over_ = {step};
}

void Discretisation::take_occupancy(const State& x) {
  occupancy_.resize(layout_.axial_nodes());
  for (int i = 0; i < layout_.axial_nodes(); ++i)
    occupancy_[i] =
        occupancy_per_density(parameters_) * scales_.filament * x.values[layout_.filament(i)];
}

void Discretisation::freeze_at(const State& x) {
  const Parameters& p = parameters_;
  if (!has_exclusion(p)) return;
  take_occupancy(x);
  set_filament([&](int i) { return frozen_forms(interval(i), p, x); });
}

void Discretisation::linearise_at(const State& x, const GhostedVector* sources) {
  const Parameters& p = parameters_;
  if (!has_exclusion(p)) return;
  take_occupancy(x);
  set_filament([&](int i) { return tangent_forms(interval(i), p, x, sources); });
  const double back_step =
      filament_circumference(p) * p.u_MF * scales_.membrane * x.values[Layout::membrane(0)];
  hand_over_.front().rest.tilt(0, back_step * occupancy_per_density(p) * scales_.filament, x);
}

void Discretisation::trace_through(const State& x) {
  const Parameters& p = parameters_;
  if (!has_exclusion(p)) return;
  take_occupancy(x);
  set_filament([&](int i) { return tracer_forms(interval(i), p, x); });
}

GhostedVector residual(const Discretisation& scheme, const State& x, const GhostedVector* sources) {
  // Rows of the neighbours collect part of their balance too, and are left so.
  GhostedVector outflow(scheme.layout().ghosted());
  const auto move = [&](const Face& link, double flux) {
    outflow[link.from] += flux;
    outflow[link.to] -= flux;
  };
  scheme.for_each_face([&](const Face& link) { move(link, link.flux(x)); });
  scheme.for_each_transfer([&](const Transfer& t) { move(t.link, t.flux(x, sources)); });
  if (sources != nullptr) {
    scheme.for_each_volume([&](Index i, double size) { outflow[i] -= size * (*sources)[i]; });
  }
  return outflow;
}

}  // namespace filapol

#include "solver/discretisation.h"

#include <cmath>
#include <utility>

#include "model/groups.h"
#include "solver/interval_response.h"

namespace filapol {
namespace {

DensityScales density_scales(const Parameters& p) {
  const double filament = filament_circumference(p) * p.u_BF / p.k_FB;
  const double membrane = p.u_BM / p.k_MB;
  if (std::isnormal(filament) && std::isnormal(membrane)) return {filament, membrane, true};
  return {membrane_area(p), p.L, false};  // equal amounts in all three compartments
}

/// Both forms must involve the same unknowns in the same order.
LinearForm combine(double a, const LinearForm& x, double b, const LinearForm& y) {
  LinearForm sum = x;
  for (std::size_t n = 0; n < sum.densities.size(); ++n) {
    sum.densities[n].weight = a * x.densities[n].weight + b * y.densities[n].weight;
  }
  for (std::size_t n = 0; n < sum.sources.size(); ++n) {
    sum.sources[n].weight = a * x.sources[n].weight + b * y.sources[n].weight;
  }
  sum.at_equilibrium = a * x.at_equilibrium + b * y.at_equilibrium;
  return sum;
}

Transfer reaction(Index from, double forward, Index to, double backward) {
  return {{from, to}, {.densities = {{{from, forward}, {to, -backward}}}}};
}

}  // namespace

Discretisation::Discretisation(const Parameters& p, Mesh mesh, Part part)
    : parameters_(p),
      mesh_(std::move(mesh)),
      layout_(mesh_.size(), is_well_mixed(p), part),
      scales_(density_scales(p)) {
  const Interval intervals = layout_.adjacent_intervals();
  for (int i = intervals.begin; i < intervals.end; ++i) add_filament_interval(i);
  if (layout_.owns_membrane()) add_membrane_reactions();
}

// Between two nodes, f is the exact solution of drift, diffusion and unbinding under a linear
// source. Weighting the filament's equation with the hat function of node i gives, exactly,
//
//     mean of j above the node − mean of j below it = ∫ hat (k_FB f − 2πr u_BF b) dz.
//
// So the face flux is the mean of j over an interval, and the right side goes to bulk node i.
void Discretisation::add_filament_interval(int i) {
  const Parameters& p = parameters_;
  const double h = mesh_.z.nodes[i + 1] - mesh_.z.nodes[i];
  const double diffusion_time = h * h / p.D_F;
  const double peclet = p.v_F * h / p.D_F;
  const IntervalResponse response = interval_response(peclet, p.k_FB * diffusion_time);
  const double binding = filament_circumference(p) * p.u_BF;
  const std::array f{layout_.filament(i), layout_.filament(i + 1)};
  const std::array b{layout_.bulk(i, 0), layout_.bulk(i + 1, 0)};

  const auto form = [&](const std::array<double, 2>& of_f, const std::array<double, 2>& of_source,
                        double at_equilibrium) {
    return LinearForm{{{{f[0], of_f[0]},
                        {f[1], of_f[1]},
                        {b[0], binding * of_source[0]},
                        {b[1], binding * of_source[1]}}},
                      {{{f[0], of_source[0]}, {f[1], of_source[1]}}},
                      at_equilibrium};
  };
  const auto times = [](double factor, const std::array<double, 2>& pair) {
    return std::array{factor * pair[0], factor * pair[1]};
  };

  std::array<LinearForm, 2> amount;  // ∫ hat f dz
  for (int end = 0; end < 2; ++end) {
    amount[end] =
        form(times(h * scales_.filament, response.to_density[end]),
             times(h * diffusion_time, response.to_source[end]), h * scales_.filament / 2);
    if (!layout_.rows().contains(i + end)) continue;
    amounts_.push_back(amount[end]);

    LinearForm bound = form({0, 0}, {end == 0 ? h / 3 : h / 6, end == 0 ? h / 6 : h / 3}, 0);
    bound.sources[0].weight = bound.sources[1].weight = 0;
    LinearForm unbound = combine(p.k_FB, amount[end], -1, bound);
    unbound.at_equilibrium = 0;
    unbinding_.push_back({{f[end], b[end]}, unbound});
  }
  filament_faces_.push_back({.link = {f[1], f[0], p.D_F * scales_.filament / h},
                             .rest = combine(p.v_F / h, amount[0], p.v_F / h, amount[1]),
                             .work = peclet});
}

void Discretisation::add_membrane_reactions() {
  const Parameters& p = parameters_;
  for (int j = 0; j < layout_.radial_nodes(); ++j) {
    const double area = mesh_.s.sizes[j];
    falling_.push_back(reaction(Layout::membrane(j), area * p.k_MB * scales_.membrane,
                                layout_.bulk(0, j), area * p.u_BM));
  }
  const double forward = p.u_FM * scales_.filament;
  const double backward = filament_circumference(p) * p.u_MF * scales_.membrane;
  Transfer step = reaction(layout_.filament(0), forward, Layout::membrane(0), backward);
  if (std::isnormal(delta(p))) {
    step.rest.at_equilibrium = forward * (1 - delta(p));
    step.work = -std::log(delta(p));
  }
  hand_over_.push_back(step);
}

Window net_outflow(const Discretisation& scheme, const State& x, const Window* sources) {
  // Rows of the neighbours collect part of their balance too, and are left so.
  Window outflow(scheme.layout().window());
  const auto move = [&](const Link& link, double flux) {
    outflow[link.from] += flux;
    outflow[link.to] -= flux;
  };
  scheme.for_each_link([&](const Link& link) { move(link, link.flux(x)); });
  scheme.for_each_transfer([&](const Transfer& t) { move(t.link, t.flux(x, sources)); });
  if (sources != nullptr) {
    scheme.for_each_volume([&](Index i, double size) { outflow[i] -= size * (*sources)[i]; });
  }
  return outflow;
}

}  // namespace filapol

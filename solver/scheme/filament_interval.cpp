#include "solver/scheme/filament_interval.h"

#include <algorithm>

#include "solver/scheme/interval_response.h"

namespace filapol {
namespace {

/// The filament between two nodes, where its equation has constant coefficients:
///
///     0 = ∂z j − loss · f + binding · b + source,      j = D_F ∂z f + drift · f + g.
///
/// Without exclusion that is the model itself, with g = 0. With it, the coefficients depend on the
/// state.
struct IntervalEquation {
  using Pair = std::array<double, 2>;

  double drift{};
  double loss{};
  std::array<Pair, 2> binding{};  ///< [i][k]: the binding at end i for a unit b at end k
  Pair carried{};                 ///< g, which is linear in z, over f at each end
};

/// a x + b y. Both forms must involve the same unknowns in the same order.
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

/// Between two nodes, f is the exact solution of the equation under a linear b and source.
/// Weighting the equation with the hat function of a node gives, exactly,
///
///     mean of j above the node − mean of j below it = ∫ hat (loss · f − binding · b) dz.
///
/// So the face flux is the mean of j over an interval, and the right side goes to that node's bulk.
IntervalForms interval_forms(const FilamentInterval& interval, double D_F,
                             const IntervalEquation& equation) {
  using Pair = IntervalEquation::Pair;
  const std::array<Index, 2>& f = interval.filament;
  const std::array<Index, 2>& b = interval.bulk;
  const double h = interval.length;
  const double diffusion_time = h * h / D_F;
  const IntervalResponse response =
      interval_response(equation.drift * h / D_F, equation.loss * diffusion_time);

  const auto form = [&](Pair of_f, Pair of_binding, Pair of_source) {
    const auto of_b = [&](int k) {
      return of_binding[0] * equation.binding[0][k] + of_binding[1] * equation.binding[1][k];
    };
    return LinearForm{{{{f[0], of_f[0]}, {f[1], of_f[1]}, {b[0], of_b(0)}, {b[1], of_b(1)}}},
                      {{{f[0], of_source[0]}, {f[1], of_source[1]}}}};
  };
  const auto times = [](double factor, Pair pair) {
    return Pair{factor * pair[0], factor * pair[1]};
  };
  const Pair carried = times(interval.scale, equation.carried);

  IntervalForms forms;
  for (int end = 0; end < 2; ++end) {
    const Pair of_source = times(h * diffusion_time, response.to_source[end]);
    const double of_carried = (of_source[0] + of_source[1]) / h;  // ∂z g is a source too
    const Pair of_f = times(h * interval.scale, response.to_density[end]);
    forms.amount[end] = form({of_f[0] - of_carried * carried[0], of_f[1] + of_carried * carried[1]},
                             of_source, of_source);
    const LinearForm bound = form({}, {end == 0 ? h / 3 : h / 6, end == 0 ? h / 6 : h / 3}, {});
    forms.unbinding[end] = combine(equation.loss, forms.amount[end], -1, bound);
    forms.amount[end].at_equilibrium = h * interval.scale / 2;
  }
  forms.transport =
      combine(equation.drift / h, forms.amount[0], equation.drift / h, forms.amount[1]);
  for (int end = 0; end < 2; ++end) forms.transport.densities[end].weight += carried[end] / 2;
  return forms;
}

/// What exclusion feeds back into the equation: θ at the two ends, then the rate at which the
/// cytosol tries to bind to one site.
using Crowd = std::array<double, 3>;

double binding_of(const Parameters& p) { return filament_circumference(p) * p.u_BF; }

Crowd crowd_at(const FilamentInterval& interval, const Parameters& p, const State& x) {
  const auto& [f, b, length, scale] = interval;
  const double filling = occupancy_per_density(p);
  return {filling * scale * x.values[f[0]], filling * scale * x.values[f[1]],
          filling * binding_of(p) * (x.values[b[0]] + x.values[b[1]]) / 2};
}

/// The secant through the two ends stands in for f² in the flux. So the flux is exact at the
/// nodes, and leans upstream for waves in the traffic, which in a jam run against the motors. With
/// bars for means over the interval, b θ is taken as b̄ θ + θ̄ (b − b̄).
IntervalForms crowded_forms(const FilamentInterval& interval, const Parameters& p,
                            const Crowd& crowd) {
  const auto [lower, upper, blocking] = crowd;
  const double other = binding_of(p) * (lower + upper) / 4;
  const double own = binding_of(p) - other;
  return interval_forms(interval, p.D_F,
                        {p.v_F * (1 - lower - upper),
                         std::max(0.0, p.k_FB + blocking),
                         {{{own, other}, {other, own}}},
                         {p.v_F * upper, p.v_F * lower}});
}

}  // namespace

IntervalForms dilute_forms(const FilamentInterval& interval, const Parameters& p) {
  return interval_forms(interval, p.D_F,
                        {p.v_F, p.k_FB, {{{binding_of(p), 0}, {0, binding_of(p)}}}});
}

IntervalForms frozen_forms(const FilamentInterval& interval, const Parameters& p, const State& x) {
  return crowded_forms(interval, p, crowd_at(interval, p, x));
}

IntervalForms tangent_forms(const FilamentInterval& interval, const Parameters& p, const State& x,
                            const GhostedVector* sources) {
  const Crowd crowd = crowd_at(interval, p, x);
  IntervalForms forms = crowded_forms(interval, p, crowd);
  const auto fluxes = [](IntervalForms& of) {
    return std::array{&of.transport, &of.unbinding.front(), &of.unbinding.back()};
  };
  for (std::size_t k = 0; k < crowd.size(); ++k) {
    const double step = 1e-6 * (k < 2 ? 1 : p.k_FB + std::abs(crowd[k]) + p.D_F / (p.L * p.L));
    const auto nudged = [&](double by) {
      Crowd changed = crowd;
      changed[k] += by;
      return crowded_forms(interval, p, changed);
    };
    IntervalForms above = nudged(step);
    IntervalForms below = nudged(-step);
    for (std::size_t n = 0; n < 3; ++n) {
      const double slope =
          occupancy_per_density(p) *
          (fluxes(above)[n]->evaluate(x, sources) - fluxes(below)[n]->evaluate(x, sources)) /
          (2 * step);
      std::array<Term, 4>& terms = fluxes(forms)[n]->densities;
      if (k < 2) terms[k].weight += slope * interval.scale;
      for (std::size_t b = 2; k == 2 && b < 4; ++b) terms[b].weight += slope * binding_of(p) / 2;
    }
  }
  return forms;
}

IntervalForms tracer_forms(const FilamentInterval& interval, const Parameters& p, const State& x) {
  const auto [lower, upper, blocking] = crowd_at(interval, p, x);
  const double mean = (lower + upper) / 2;
  return interval_forms(interval, p.D_F,
                        {p.v_F * (1 - mean),
                         p.k_FB,
                         {{{binding_of(p) * (1 - lower), 0}, {0, binding_of(p) * (1 - upper)}}},
                         {p.v_F * (mean - lower), p.v_F * (mean - upper)}});
}

}  // namespace filapol

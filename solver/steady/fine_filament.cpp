#include "solver/steady/fine_filament.h"

#include "mesh/resample.h"
#include "solver/linear/tridiagonal.h"
#include "solver/scheme/filament_interval.h"

namespace filapol {

std::vector<double> fine_filament(const Parameters& p, const MeshFamily& family,
                                  const Profiles& coarse, int factor) {
  const std::vector<double> z = family.axial_nodes(factor * coarse.size().axial);
  const int count = int(z.size());

  // The unknowns are f. The given b(r, z) and m(r) follow them.
  const Index center = 2 * count;
  State x{GhostedVector({0, center + 1})};
  for (Index i = count; const Stencil& stencil : stencils(coarse.size().axial, count - 1))
    x.values[i++] = stencil.apply(coarse.bulk.density, coarse.s.size());
  x.values[center] = coarse.membrane.density.front();
  // So is f at the end that the motors run to, which keeps this regular whatever the rates.
  const Index held = p.v_F >= 0 ? 0 : count - 1;
  x.values[held] = p.v_F >= 0 ? coarse.filament.density.front() : coarse.filament.density.back();

  std::vector<Transfer> fluxes{
      {{Process::hand_over, 0, center},
       {.densities = {{{0, p.u_FM}, {center, -filament_circumference(p) * p.u_MF}}}}}};
  fluxes.reserve(3 * z.size());
  for (int i = 0; i + 1 < count; ++i) {
    const FilamentInterval interval{{i, i + 1}, {count + i, count + i + 1}, z[i + 1] - z[i], 1};
    const IntervalForms forms = dilute_forms(interval, p);
    fluxes.insert(fluxes.end(), {motion(interval, p, forms), unbinding(interval, forms, 0),
                                 unbinding(interval, forms, 1)});
  }
  const auto is_free = [&](Index i) { return i < count && i != held; };
  Tridiagonal jacobian(count);
  jacobian.add(held, held, 1);
  for (const Transfer& flux : fluxes) {
    flux.for_each_derivative([&](Index column, double weight) {
      if (is_free(column) && is_free(flux.from)) jacobian.add(flux.from, column, weight);
      if (is_free(column) && is_free(flux.to)) jacobian.add(flux.to, column, -weight);
    });
  }
  jacobian.factorise();

  for (int pass = 0; pass < 3; ++pass) {  // iterative refinement
    Eigen::VectorXd residual = Eigen::VectorXd::Zero(count);
    for (const Transfer& flux : fluxes) {
      const double net = flux.flux(x);
      if (is_free(flux.from)) residual[flux.from] += net;
      if (is_free(flux.to)) residual[flux.to] -= net;
    }
    jacobian.solve_in_place(residual);
    for (int i = 0; i < count; ++i) x.values[i] -= residual[i];
  }
  return {x.values.data(), x.values.data() + count};
}

}  // namespace filapol

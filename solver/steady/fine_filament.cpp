#include "solver/steady/fine_filament.h"

#include <vector>

#include "solver/linear/banded_matrix.h"
#include "solver/scheme/flux_lists.h"

namespace filapol {
namespace {

/// The end of the filament that a species' motors run to.
int downstream_node(const Discretisation& scheme, int species) {
  return scheme.cell().species[species].v >= 0 ? 0 : scheme.mesh().z.intervals();
}

/// What is held fixed: the densities beside the filament, and those on it at the `downstream_node`,
/// which keeps its equations regular whatever the rates. Nonlinear ones need a guess for the rest.
State surroundings(const Discretisation& scheme, const Profiles& coarse, int half,
                   std::span<const Stencil> stencils) {
  const Layout& layout = scheme.layout();
  State x{GhostedVector(layout.ghosted())};
  for (int n = 0; const Species& species : scheme.cell().species) {
    const auto& [filament, membrane, bulk, side, far_cap] = coarse.of_state(n, half);
    const auto set = [&](int i, double density) {
      x.values[layout.at(n, i, 0)] = density / scheme.scale(n);
    };
    if (species.in == Compartment::membrane) set(0, membrane.density.front());
    for (int i = 0; !scheme.is_linear() && !filament.empty() && i < layout.axial_nodes(); ++i)
      set(i, Stencil(coarse.z, scheme.mesh().z.nodes[i], 2).apply(filament.density));
    if (species.in == Compartment::filament)
      set(downstream_node(scheme, n),
          species.v >= 0 ? filament.density.front() : filament.density.back());
    for (int i = 0; species.in == Compartment::bulk && i < layout.axial_nodes(); ++i)
      set(i, stencils[i].apply(bulk.density, coarse.s.size()));
    ++n;
  }
  return x;
}

/// `scheme` is that of one half, on the finer mesh.
void refine_half(const Discretisation& scheme, const MeshFamily& family, Profiles& profiles,
                 int half) {
  const int intervals = scheme.mesh().z.intervals();
  const Layout& layout = scheme.layout();
  State x = surroundings(scheme, profiles, half,
                         family.axial().stencils(profiles.size().axial, intervals));

  std::vector<Index> unknowns;
  std::vector<int> numbers(layout.unknowns(), -1);  // the position of each among those
  for (int i = 0; i <= intervals; ++i) {
    for (const int n : layout.on_filament()) {
      if (i == downstream_node(scheme, n)) continue;
      numbers[layout.at(n, i, 0)] = int(unknowns.size());
      unknowns.push_back(layout.at(n, i, 0));
    }
  }
  // Calls add(number, molecules taken) for each end of a flux that is not held fixed.
  const auto for_free_ends = [&](const auto& flux, const auto& add) {
    flux.for_each_end([&](Index i, double taken) {
      if (numbers[i] >= 0) add(numbers[i], taken);
    });
  };
  const auto factorise = [&] {
    BandedMatrix matrix(int(unknowns.size()), 2 * int(layout.on_filament().size()) - 1);
    jacobian_at(scheme, x).for_each_listed([&](const auto& flux) {
      flux.for_each_derivative([&](Index column, double weight) {
        if (numbers[column] < 0) return;
        for_free_ends(
            flux, [&](int row, double taken) { matrix.add(row, numbers[column], taken * weight); });
      });
    });
    matrix.factorise();
    return matrix;
  };

  // Iterative refinement, or Newton's method.
  BandedMatrix jacobian = factorise();
  for (int pass = 0; pass < (scheme.is_linear() ? 3 : 6); ++pass) {
    if (pass > 0 && !scheme.is_linear()) jacobian = factorise();
    Eigen::VectorXd residual = Eigen::VectorXd::Zero(std::ssize(unknowns));
    fluxes_at(scheme, x).for_each_listed([&](const auto& flux) {
      for_free_ends(
          flux, [&, net = flux.flux(x)](int row, double taken) { residual[row] += taken * net; });
    });
    jacobian.solve_in_place(residual);
    for (int k = 0; k < residual.size(); ++k) x.values[unknowns[k]] -= residual[k];
  }

  for (const int n : layout.on_filament()) {
    std::vector<double>& density = profiles.of_state(n, half).filament.density;
    density.resize(intervals + 1);
    for (int i = 0; i <= intervals; ++i)
      density[i] = scheme.scale(n) * x.values[layout.at(n, i, 0)];
  }
}

}  // namespace

void refine_filament(const Cell& cell, const MeshFamily& family, Profiles& profiles, int factor) {
  if (!cell.has(Compartment::filament)) return;
  Cell one_half = cell;
  one_half.mirror = true;
  const Discretisation scheme(one_half, family.mesh({factor * profiles.size().axial,
                                                     int(family.radial().pieces().size())}));
  for (int half = 0; half < profiles.halves(); ++half) refine_half(scheme, family, profiles, half);
  add_up_states(profiles, cell.proteins[cell.observed].counts);
}

}  // namespace filapol

#include "solver/dynamics/dynamics.h"

#include <vector>

#include "model/reachability.h"

namespace filapol {

Dynamics::Dynamics(Discretisation scheme)
    : scheme_(std::move(scheme)), mass_(scheme_), factorised_mass_(mass_) {}

GhostedVector Dynamics::rate(const State& x) {
  if (last_ && as_vector(last_->first) == as_vector(x.values)) return last_->second;
  const Fluxes fluxes = fluxes_at(scheme_, x);
  if (has_exclusion(scheme_.cell())) mass_.reassemble(fluxes);
  GhostedVector change = mass_.solve(net_outflow(fluxes, x));
  for (const Index i : change.indices()) change[i] = -change[i];
  if (!scheme_.is_linear()) last_.emplace(x.values, change);
  return change;
}

GhostedVector Dynamics::sources_at(const State& x) {
  const Layout& layout = scheme_.layout();
  const GhostedVector change = rate(x);
  GhostedVector sources(layout.ghosted());
  for (const int n : layout.on_filament()) {
    for (int i = 0; i < layout.row_count(); ++i)
      sources[layout.at(n, i, 0)] = -change[layout.at(n, i, 0)];
  }
  return sources;
}

Totals Dynamics::totals(const State& x, bool with_dissipation) {
  const GhostedVector sources = sources_at(x);
  Totals totals = measure_totals(scheme_, x, Communicator::self(), &sources);
  if (with_dissipation) add_dissipation(totals, scheme_, x, Communicator::self(), &sources);
  return totals;
}

GhostedVector Dynamics::typical_sizes(const State& x, double trace) const {
  const Cell& cell = scheme_.cell();
  std::vector<double> amounts(cell.species.size());
  for (int n = 0; n < std::ssize(amounts); ++n)
    amounts[n] = trace * (cell.most_of(n) > 0 ? cell.most_of(n) : 1);
  std::vector volumes(amounts.size(), 0.0);
  scheme_.for_each_volume([&](int species, Index i, double /*size*/) {
    amounts[species] += weights()[i] * std::abs(x.values[i]);
    volumes[species] += weights()[i];
  });
  for (std::size_t n = 0; n < amounts.size(); ++n) amounts[n] /= volumes[n];
  GhostedVector sizes(scheme_.layout().ghosted());
  scheme_.for_each_volume(
      [&](int species, Index i, double /*size*/) { sizes[i] = amounts[species]; });
  return sizes;
}

void Dynamics::factorise(const State& x, double shift) {
  if (!has_exclusion(scheme_.cell())) return factorise_at_rest(x, shift);
  const GhostedVector sources = sources_at(x);
  factorised_mass_ = mass_;
  solver().factorise(jacobian_at(scheme_, x, &sources), shift);
}

void Dynamics::factorise_at_rest(const State& x, double shift) {
  Fluxes jacobian = jacobian_at(scheme_, x);
  if (has_exclusion(scheme_.cell())) factorised_mass_.reassemble(jacobian);
  solver().factorise(std::move(jacobian), shift);
}

LinearSolver& Dynamics::solver() {
  if (solver_) return *solver_;
  // Sparse LU keeps an empty species exactly empty. Radial modes would leave rounding errors in it.
  const LinearMethod method =
      has_empty_species(scheme_.cell()) ? LinearMethod::sparse_lu : direct_method(scheme_);
  return solver_.emplace(method, scheme_, Communicator::self());
}

}  // namespace filapol

#include "solver/transient/dynamics.h"

#include <vector>

namespace filapol {

Dynamics::Dynamics(const Cell& cell, Mesh mesh, Harmonic harmonic)
    : scheme_(cell, std::move(mesh), {}, harmonic),
      method_(direct_method(cell, scheme_.mesh().size())),
      mass_(scheme_),
      factorised_mass_(mass_) {}

void Dynamics::trace_through(const State& crowd) {
  scheme_.trace_through(crowd);
  mass_.reassemble(scheme_);
  factorised_mass_ = mass_;
  solver_.reset();
}

GhostedVector Dynamics::rate(const State& x) {
  scheme_.freeze_at(x);
  if (!scheme_.is_linear()) mass_.reassemble(scheme_);
  GhostedVector change = mass_.solve(residual(scheme_, x));
  for (const Index i : change.indices()) change[i] = -change[i];
  return change;
}

GhostedVector Dynamics::sources_at(const State& x) {
  const Layout& layout = scheme_.layout();
  const GhostedVector change = rate(x);
  GhostedVector sources(layout.ghosted());
  for (const int n : layout.on_filament()) {
    for (int i = 0; i < layout.axial_nodes(); ++i)
      sources[layout.at(n, i, 0)] = -change[layout.at(n, i, 0)];
  }
  return sources;
}

Totals Dynamics::totals(const State& x, bool with_dissipation) {
  const GhostedVector sources = sources_at(x);
  Totals totals = measure_totals(scheme_, x, Communicator::self(), &sources);
  for (const int n : scheme_.layout().on_filament())
    totals.species[n].amount = stored_on_filament(scheme_, x, n);
  if (with_dissipation) add_dissipation(totals, scheme_, x, Communicator::self(), &sources);
  return totals;
}

GhostedVector Dynamics::typical_sizes(const State& x, double trace) const {
  std::vector amounts(scheme_.cell().species.size(), trace);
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
  if (!solver_) solver_.emplace(method_, scheme_, Communicator::self());
  if (!scheme_.is_linear()) {
    const GhostedVector sources = sources_at(x);
    solver_->linearise_at(x, &sources);
    factorised_mass_ = mass_;
  }
  solver_->factorise(shift);
}

}  // namespace filapol

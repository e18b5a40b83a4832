#include "solver/transient/dynamics.h"

#include <array>

namespace filapol {

Dynamics::Dynamics(const Parameters& p, Mesh mesh, Harmonic harmonic)
    : scheme_(p, std::move(mesh), {}, harmonic),
      method_(direct_method(p, scheme_.mesh().size())),
      mass_(scheme_),
      factorised_mass_(mass_) {}

void Dynamics::trace_through(const State& crowd) {
  scheme_.trace_through(crowd);
  mass_ = factorised_mass_ = MassMatrix(scheme_);
  solver_.reset();
}

GhostedVector Dynamics::rate(const State& x) {
  scheme_.freeze_at(x);
  if (!scheme_.is_linear()) mass_ = MassMatrix(scheme_);
  GhostedVector change = mass_.solve(residual(scheme_, x));
  for (const Index i : change.indices()) change[i] = -change[i];
  return change;
}

GhostedVector Dynamics::sources_at(const State& x) {
  const Layout& layout = scheme_.layout();
  const GhostedVector change = rate(x);
  GhostedVector sources(layout.ghosted());
  for (int i = 0; i < layout.axial_nodes(); ++i)
    sources[layout.filament(i)] = -scheme_.scales().filament * change[layout.filament(i)];
  return sources;
}

Totals Dynamics::totals(const State& x) {
  const GhostedVector sources = sources_at(x);
  Totals totals = measure_totals(scheme_, x, Communicator::self(), &sources);
  totals.filament = stored_on_filament(scheme_, x);
  return totals;
}

GhostedVector Dynamics::typical_sizes(const State& x, double trace) const {
  const Layout& layout = scheme_.layout();
  std::array<double, 3> amounts{trace, trace, trace};
  std::array<double, 3> volumes{};
  for (const Index i : layout.owned().indices()) {
    const auto place = std::size_t(layout.compartment(i));
    amounts[place] += weights()[i] * std::abs(x.values[i]);
    volumes[place] += weights()[i];
  }
  GhostedVector sizes(layout.ghosted());
  for (const Index i : layout.owned().indices()) {
    const auto place = std::size_t(layout.compartment(i));
    sizes[i] = amounts[place] / volumes[place];
  }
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

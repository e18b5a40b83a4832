#include "solver/transient/dynamics.h"

#include "solver/scheme/measure.h"
#include "solver/scheme/residual_jacobian.h"

namespace filapol {

Dynamics::Inertia::Inertia(const Discretisation& scheme)
    : along_filament(scheme.layout().axial_nodes()) {
  const Layout& layout = scheme.layout();
  for_each_filament_mass_entry(scheme, 1, [&](Index row, Index column, double value) {
    columns.push_back({row, column, value});
    if (layout.compartment(row) == Compartment::filament)
      along_filament.add(layout.row(row), layout.row(column), value);
  });
  along_filament.factorise();
}

Dynamics::Dynamics(const Parameters& p, Mesh mesh)
    : scheme_(p, std::move(mesh)),
      weights_(protein_weights(scheme_)),
      linear_(!has_exclusion(p)),
      inertia_(scheme_),
      factorised_inertia_(inertia_),
      solver_(make_solver(direct_method(p, scheme_.mesh().size()), scheme_, Communicator::self())) {
}

void Dynamics::trace_through(const State& crowd) {
  scheme_.trace_through(crowd);
  linear_ = true;
  inertia_ = factorised_inertia_ = Inertia(scheme_);
}

GhostedVector Dynamics::rate(const State& x) {
  if (!linear_) {
    scheme_.freeze_at(x);
    inertia_ = Inertia(scheme_);
  }
  const Layout& layout = scheme_.layout();
  GhostedVector change = residual(scheme_, x);
  Eigen::VectorXd filament(layout.axial_nodes());
  for (int i = 0; i < filament.rows(); ++i) filament[i] = -change[layout.filament(i)];
  inertia_.along_filament.solve_in_place(filament);
  for (const auto& [row, column, value] : inertia_.columns)
    change[row] += value * filament[layout.row(column)];
  for (Index i = 0; i < layout.unknowns(); ++i) change[i] /= -weights_[i];
  for (int i = 0; i < filament.rows(); ++i) change[layout.filament(i)] = filament[i];
  return change;
}

void Dynamics::factorise(const State& x, double shift) {
  if (!linear_) {
    const GhostedVector sources = sources_for(rate(x));
    scheme_.linearise_at(x, &sources);
    factorised_inertia_ = inertia_;
  }
  solver_->factorise(shift);
}

GhostedVector Dynamics::solve(const GhostedVector& right_side) const {
  const Layout& layout = scheme_.layout();
  GhostedVector weighted = right_side;
  for (Index i = 0; i < layout.unknowns(); ++i) weighted[i] *= weights_[i];
  for (int i = 0; i < layout.axial_nodes(); ++i) weighted[layout.filament(i)] = 0;
  for (const auto& [row, column, value] : factorised_inertia_.columns)
    weighted[row] += value * right_side[column];
  return solver_->solve(weighted);
}

GhostedVector Dynamics::sources_for(const GhostedVector& rate) const {
  const Layout& layout = scheme_.layout();
  GhostedVector sources(layout.ghosted());
  for (int i = 0; i < layout.axial_nodes(); ++i)
    sources[layout.filament(i)] = -scheme_.scales().filament * rate[layout.filament(i)];
  return sources;
}

Totals Dynamics::totals(const State& x) {
  const GhostedVector sources = sources_for(rate(x));
  Totals totals = measure_totals(scheme_, x, Communicator::self(), &sources);
  totals.filament = stored_on_filament(scheme_, x);
  return totals;
}

}  // namespace filapol

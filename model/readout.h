#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "model/cell.h"
#include "model/totals.h"

// The definitions of a cell's observables.

namespace filapol {

/// In a steady state, a net flux that has no cycle to run in is exactly 0.
enum class Regime { steady, transient };

/// The totals at one pole, as results state them: for one protein, or else for the molecules of the
/// whole cell. Those of a linear steady state may hold any amount of protein.
Totals as_reported(const Cell& cell, Totals totals, Regime regime = Regime::steady);

/// The size of a compartment that goes with those totals.
double reported_size(const Cell& cell, Compartment place);

/// The observables that follow from the totals at one pole. Those that need the dissipation are
/// left out unless it has been measured.
Values observe(const Cell& cell, const Totals& totals, Regime regime = Regime::steady);

/// The formulas of a declared network, with the errors that the other observables pass on to them.
void add_formulas(const Cell& cell, Estimates& estimates);

/// Unless some protein is bleached, this adds the totals for the whole cell if the number of copies
/// is known, and the motors' use of ATP if their step is.
Estimates with_cell_totals(const Cell& cell, Estimates estimates);

/// Extrapolation can overshoot the values that a density or an occupancy can have.
Estimate within_bounds(const ObservableInfo& observable, Estimate estimate);

/// Whether the steady state's dissipation is worth measuring. The paper's model leaves it out
/// unless every reaction runs both ways.
bool has_dissipation(const Cell& cell);

/// Why the rates make an observable infinite or undefined, or empty if they do not.
std::string_view why_not_finite(const Cell& cell, Observable id);

/// The note for an observable that has turned out not to be finite.
std::string_view note_on_not_finite(const Cell& cell, Observable id);

/// The observables whose sensitivities are computed.
std::vector<Observable> sensitive_observables(const Network& network);

/// The membrane, or else the filament, if the protein starts in the bulk.
std::optional<Compartment> watched_wall(const Network& network, int protein);

/// What the half time of an evolution is that of: the paper's polarization, or the observed
/// protein's density at the pole on the `watched_wall`, or without one, its first state's amount.
double signal_of(const Cell& cell, const Totals& totals);

}  // namespace filapol

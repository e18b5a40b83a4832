#pragma once

#include "io/digits.h"
#include "io/document.h"
#include "io/summary.h"

// The sections that `present` puts together.

namespace filapol {

/// A unit with µ and ² in place of u and ^2.
std::string unit_symbols(std::string_view unit);

/// The same as it follows a number: "/s" for "1/s", and nothing for a pure number.
std::string pretty_unit(std::string_view unit);

/// Such as "L = 10 µm".
std::string equation(std::string_view name, double value, int digits, std::string_view unit);

/// The cells name, value, error and unit.
std::vector<std::string> estimate_row(const std::string& name, const Json& entry,
                                      const PrintedEstimate& printed);

void add_note_if_not_finite(const std::string& name, const Json& entry,
                            std::vector<std::string>& notes);

/// Says which observables have met an absolute floor rather than the tolerance, and which neither.
void add_accuracy_notes(const Json& summary, std::vector<std::string>& notes);

/// The parameters, the dimensionless groups and the length scales.
std::vector<Section> present_parameters(const Json& summary);

// The results of each command. `exact` shares the first with `solve`.
Document present_steady(const Json& summary);

Document present_simulation(const Json& summary);
Document present_evolution(const Json& summary);
Document present_sweep(const Json& summary);
Document present_convergence(const Json& summary);
Document present_validation(const Json& summary);

}  // namespace filapol

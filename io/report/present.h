#pragma once

#include "io/base/digits.h"
#include "io/report/document.h"
#include "io/store/summary.h"

namespace filapol {

/// A summary in words and tables, with only the digits that its errors support.
Document present(const Json& summary);

// The sections that it puts together.

/// The cells name, value, error and unit.
std::vector<std::string> estimate_row(const std::string& name, const Json& entry,
                                      const PrintedEstimate& printed);

void add_note_if_not_finite(const std::string& name, const Json& entry,
                            std::vector<std::string>& notes);

/// Says which observables have met an absolute floor rather than the tolerance, and which neither.
void add_accuracy_notes(const Json& summary, std::vector<std::string>& notes);

/// A table for each scan of the summary itself, if it has no points or frames, and else a note.
void add_scan_sections(const Json& summary, Document& document);

/// The parameters, the dimensionless groups and the length scales.
std::vector<Section> present_parameters(const Json& summary);

/// The spread keys of an entry of "uncertainty", the most important first.
std::vector<std::string> keys_by_total_index(const Json& entry);

// The results of each command. `exact` shares the first with `solve`.
Document present_steady(const Json& summary);

Document present_simulation(const Json& summary);
Document present_evolution(const Json& summary);
Document present_sweep(const Json& summary);
Document present_optimum(const Json& summary);
Document present_uncertainty(const Json& summary);
Document present_comparison(const Json& summary);
Document present_fit(const Json& summary);
Document present_convergence(const Json& summary);
Document present_validation(const Json& summary);

}  // namespace filapol

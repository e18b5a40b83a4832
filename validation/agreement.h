#pragma once

#include "validation/checks.h"
#include "validation/reference_tables.h"

namespace filapol {

/// The differences of some values from a table, and how they compare with their error bars.
struct Agreement {
  Worst difference, over_error;

  void include_in_error(const Estimate& found, const ReferenceRow& row) {
    over_error.include((found.value - row.at("value")) / (found.error + row.uncertainty()));
  }

  void report(Findings& findings, const std::string& name, std::string_view what,
              double limit) const {
    findings.checks.push_back(
        difference.check(name + " against independent finite elements", what, limit));
    findings.checks.push_back(over_error.check(
        name + " lie inside their error bars, with the table's own", "difference over error", 1));
  }
};

}  // namespace filapol

#pragma once

#include <variant>

#include "studies/branch.h"
#include "studies/compare.h"
#include "studies/converge.h"
#include "studies/evolve.h"
#include "studies/fit.h"
#include "studies/optimize.h"
#include "studies/simulate.h"
#include "studies/solve.h"
#include "studies/sweep.h"
#include "studies/uncertainty.h"
#include "studies/validate.h"

namespace filapol {

/// The report of any study. `common` and the arrow lead to the parts that all share.
struct AnyReport : std::variant<SolveReport, ExactReport, SimulateReport, EvolveReport, SweepReport,
                                OptimizeReport, UncertaintyReport, FitReport, CompareReport,
                                ConvergeReport, ValidateReport, BranchReport> {
  using variant::variant;
  // These are long, and so are compiled in one place.
  AnyReport();
  AnyReport(const AnyReport& other);
  AnyReport(AnyReport&& other) noexcept;
  AnyReport& operator=(const AnyReport& other);
  AnyReport& operator=(AnyReport&& other) noexcept;
  ~AnyReport();

  [[nodiscard]] const Report& common() const;
  [[nodiscard]] Report& common();
  const Report* operator->() const { return &common(); }
  Report* operator->() { return &common(); }

  /// Null if it is of another study.
  template <class Kind>
  [[nodiscard]] const Kind* as() const {
    return std::get_if<Kind>(this);
  }

  [[nodiscard]] std::string_view command() const;
  // Those that were asked for.
  [[nodiscard]] ScanRequest scans() const;
  [[nodiscard]] std::vector<Plot> plots() const;
  /// Why it does not count as done: a check, a point or its tolerance has failed. Or nothing.
  [[nodiscard]] std::string failure() const;
};

}  // namespace filapol

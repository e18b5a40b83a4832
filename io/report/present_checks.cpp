// The commands that judge the program: converge and validate.

#include <cmath>

#include <fmt/format.h>

#include "io/report/present.h"

namespace filapol {
namespace {

using Levels = std::vector<ConvergenceLevel>;

std::string mesh_name(const ConvergenceLevel& level) {
  return fmt::format("{} × {}", level.mesh.axial, level.mesh.radial);
}

std::string brief(double error) { return std::isfinite(error) ? format_number(error, 2) : ""; }

template <class Group>
Section orders_section(const Levels& levels, const char* heading, const char* lead,
                       Group ConvergenceLevel::*group, const std::vector<std::string>& names) {
  Section section{heading, lead, {"rr", {"mesh", "time (ms)"}}};
  for (const std::string& name : names) {
    add_heading(section.table, name);
    add_heading(section.table, "order");
  }
  for (const ConvergenceLevel& level : levels) {
    auto& row = section.table.rows.emplace_back(
        std::vector{mesh_name(level), format_number(1000 * level.seconds, 3)});
    for (const std::string& name : names) {
      const ConvergenceLevel::Deviation& found = (level.*group).at(name);
      const double order = found.order.value_or(NAN);
      append(row, {brief(found.relative_error),
                   std::isfinite(order) ? fmt::format("{:.2f}", order) : ""});
    }
  }
  return section;
}

/// It shows the first and the last of the `names`.
Section extrapolation_section(const Levels& levels, const std::vector<std::string>& names,
                              const char* heading, const char* lead) {
  Section section{heading, lead, {"rrrr", {"meshes up to", names.front(), "estimated", "true"}}};
  if (names.size() > 1) {
    add_heading(section.table, names.back() + ": estimated");
    add_heading(section.table, "true");
  }
  for (const ConvergenceLevel& level : levels) {
    if (level.extrapolated.empty()) continue;
    const auto& first = level.extrapolated.at(names.front());
    const auto& last = level.extrapolated.at(names.back());
    auto& row = section.table.rows.emplace_back(
        std::vector{mesh_name(level), format_bounded(first, 13).value, brief(first.error),
                    brief(first.true_error)});
    if (names.size() > 1) append(row, {brief(last.error), brief(last.true_error)});
  }
  return section;
}

}  // namespace

Document describe(const ConvergeReport& report) {
  const Levels& levels = report.levels;
  const std::vector<std::string> names = headline_names(report.network());
  Document document{
      .lead = "Convergence under mesh refinement. The scheme is of order 2.",
      .sections = {
          orders_section(levels, "Observables",
                         "Relative error on each mesh, before extrapolation.",
                         &ConvergenceLevel::observables, names),
          orders_section(levels, "Profiles",
                         "The largest error at a node, over the largest density.",
                         &ConvergenceLevel::profiles, levels.at(0).profiles.names()),
          extrapolation_section(levels, names, "Extrapolation",
                                report.truth_is_exact()
                                    ? "Absolute errors. The closed form gives the truth."
                                    : "Absolute errors. Finer meshes stand in for the truth.")}};
  if (!report.well_mixed_levels.empty()) {
    document.sections.push_back(extrapolation_section(report.well_mixed_levels, names,
                                                      "The same at D_B → ∞",
                                                      "Here the closed form gives the truth."));
  }
  Section& best = document.sections.emplace_back(
      Section{"Best values", "", {"lrll", {"", "value", "error", "unit"}}});
  for (const auto& [name, entry] : report.state.observables) {
    best.table.rows.push_back(estimate_row(name, entry.unit, format_bounded(entry, 13)));
  }
  return document;
}

Document describe(const ValidateReport& report) {
  Section checks{"Checks", "", {"llll", {"verdict", "check", "criterion", "measured"}}};
  for (const auto& [name, criterion, measured, verdict] : report.checks)
    checks.table.rows.push_back({verdict, name, criterion, measured});
  Section claims{
      "The paper's claims",
      "A difference is a finding, not a failed check. Most arise where the paper had only its "
      "Monte Carlo, or the limit D_B → ∞, to go by.",
      {"lll", {"verdict", "Wierenga & ten Wolde report", "filapol finds"}}};
  for (const auto& [claim, found, verdict] : report.claims)
    claims.table.rows.push_back({verdict, claim, found});

  const auto count = std::ssize(report.checks);
  const auto passed = std::ranges::count(report.checks, "pass", &ValidateReport::Check::verdict);
  return {.lead = fmt::format("{} Everything here was computed afresh{}.",
                              passed == count
                                  ? fmt::format("All {} checks pass.", count)
                                  : fmt::format("{} of {} checks FAIL.", count - passed, count),
                              report.settings.quick ? ", with short Monte Carlo runs" : ""),
          .sections = {checks, claims}};
}

}  // namespace filapol

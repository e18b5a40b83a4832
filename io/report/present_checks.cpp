// The commands that judge the program: converge and validate.

#include <cmath>

#include <fmt/format.h>

#include "io/report/present.h"

namespace filapol {
namespace {

std::string mesh_name(const Json& level) {
  return fmt::format("{} × {}", level.at("mesh").at("axial").dump(),
                     level["mesh"].at("radial").dump());
}

std::string brief(const Json& entry, const char* key, int digits = 2) {
  if (!entry.contains(key) || !std::isfinite(decode_number(entry[key]))) return {};
  return format_number(decode_number(entry[key]), digits);
}

std::string order_of(const Json& entry) {
  return brief(entry, "order").empty() ? "" : fmt::format("{:.2f}", entry["order"].get<double>());
}

Section orders_section(const Json& levels, const char* heading, const char* lead, const char* group,
                       std::initializer_list<const char*> names) {
  Section section{heading, lead, {"rr", {"mesh", "time (ms)"}}};
  for (const char* name : names) {
    section.table.alignment += "rr";
    section.table.header.insert(section.table.header.end(), {name, "order"});
  }
  for (const Json& level : levels) {
    auto& row = section.table.rows.emplace_back(
        std::vector{mesh_name(level), format_number(1000 * level.at("seconds").get<double>(), 3)});
    for (const char* name : names) {
      const Json& entry = level.at(group).at(name);
      row.insert(row.end(), {brief(entry, "relative_error"), order_of(entry)});
    }
  }
  return section;
}

Section extrapolation_section(const Json& levels, const char* heading, const char* lead) {
  Section section{
      heading,
      lead,
      {"rrrrrr",
       {"meshes up to", "polarization", "estimated", "true", "power: estimated", "true"}}};
  for (const Json& level : levels) {
    if (!level.contains("extrapolated")) continue;
    const Json& polarization = level["extrapolated"].at("polarization");
    const Json& power = level["extrapolated"].at("power");
    section.table.rows.push_back({mesh_name(level),
                                  format_bounded(decode_estimate(polarization), 13).value,
                                  brief(polarization, "error"), brief(polarization, "true_error"),
                                  brief(power, "error"), brief(power, "true_error")});
  }
  return section;
}

Section verdict_table(const char* heading, const Json& rows,
                      std::initializer_list<const char*> keys, std::vector<std::string> header) {
  Section section{.heading = heading, .table = {"llll", std::move(header)}};
  for (const Json& entry : rows) {
    auto& row = section.table.rows.emplace_back();
    for (const char* key : keys) row.push_back(entry.at(key));
  }
  return section;
}

}  // namespace

Document present_convergence(const Json& summary) {
  const Json& levels = summary.at("levels");
  Document document{
      .lead = "Convergence under mesh refinement. The scheme is of order 2.",
      .sections = {
          orders_section(levels, "Observables",
                         "Relative error on each mesh, before extrapolation.", "observables",
                         {"polarization", "flux", "power"}),
          orders_section(levels, "Profiles",
                         "The largest error at a node, over the largest density.", "profiles",
                         {"filament", "membrane", "bulk"}),
          extrapolation_section(levels, "Extrapolation",
                                summary.at("truth") == "closed form"
                                    ? "Absolute errors. The closed form gives the truth."
                                    : "Absolute errors. Finer meshes stand in for the truth.")}};
  if (summary.contains("well_mixed_levels")) {
    document.sections.push_back(extrapolation_section(summary["well_mixed_levels"],
                                                      "The same at D_B → ∞",
                                                      "Here the closed form gives the truth."));
  }
  Section& best = document.sections.emplace_back(
      Section{"Best values", "", {"lrll", {"", "value", "error", "unit"}}});
  for (const auto& [name, entry] : summary.at("observables").items()) {
    best.table.rows.push_back(
        estimate_row(name, entry, format_bounded(decode_estimate(entry), 13)));
  }
  return document;
}

Document present_validation(const Json& summary) {
  const Json& checks = summary.at("checks");
  const auto failures = std::count_if(checks.begin(), checks.end(), [](const Json& check) {
    return check.at("verdict") != "pass";
  });
  Document document{
      .lead =
          fmt::format("{} Everything here was computed afresh{}.",
                      failures == 0 ? fmt::format("All {} checks pass.", checks.size())
                                    : fmt::format("{} of {} checks FAIL.", failures, checks.size()),
                      summary.at("settings").at("quick") ? ", with short Monte Carlo runs" : ""),
      .sections = {
          verdict_table("Checks", checks, {"verdict", "name", "criterion", "measured"},
                        {"verdict", "check", "criterion", "measured"}),
          verdict_table("The paper's claims", summary.at("claims"), {"verdict", "claim", "found"},
                        {"verdict", "Wierenga & ten Wolde report", "filapol finds"})}};
  document.sections.back().lead =
      "A difference is a finding, not a failed check. Most arise where the paper had only its "
      "Monte Carlo, or the limit D_B → ∞, to go by.";
  return document;
}

}  // namespace filapol

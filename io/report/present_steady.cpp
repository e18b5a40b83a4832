#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "io/base/digits.h"
#include "io/base/text.h"
#include "io/report/present.h"

namespace filapol {
namespace {

std::string describe_method(const Json& summary) {
  if (!summary.contains("mesh")) return "Steady state for D_B → ∞, from the closed form.";
  const std::string start = fmt::format("Steady state at D_B = {} µm²/s",
                                        format_number(decode_number(summary["parameters"]["D_B"])));
  const std::string mesh = fmt::format("{} × {}", summary["mesh"]["axial"].get<int>(),
                                       summary["mesh"]["radial"].get<int>());
  if (!summary.contains("accuracy")) {
    return fmt::format("{}, on a fixed mesh of {}, not extrapolated.", start, mesh);
  }
  return fmt::format("{}, extrapolated from meshes up to {}. Tolerance {}: {}.", start, mesh,
                     format_number(summary["accuracy"]["tolerance"]),
                     summary["accuracy"]["met"] ? "met" : "MISSED");
}

std::string describe_target(const Json& target, int digits) {
  const Json& adjusted = target.at("adjusted");
  const auto [value, error] = format_bounded(decode_estimate(adjusted), digits);
  return fmt::format("{} = {} needs {} = {}.", target.at("observable").get<std::string>(),
                     format_number(target.at("value"), 10), adjusted.at("name").get<std::string>(),
                     trimmed(fmt::format("{} ± {} {}", value, error,
                                         pretty_unit(adjusted.at("unit").get<std::string>()))));
}

std::string relative_difference(Estimate value, double limit) {
  const double difference = value.value - limit;
  if (!std::isfinite(difference / limit)) return {};
  if (std::abs(difference) <= value.error) return "none";
  const double percent = 100 * difference / std::abs(limit);
  return fmt::format("{}{} %", percent > 0 ? "+" : "", format_number(percent, 3));
}

Section sensitivity_section(const Json& summary) {
  const Json& slopes = summary.at("sensitivity");
  std::vector<std::string> names;
  for (const auto& [name, slope] : slopes.at("polarization").items()) names.push_back(name);
  std::ranges::stable_sort(names, std::greater{}, [&](const std::string& name) {
    return std::fmax(0, std::abs(decode_number(slopes["polarization"][name])));
  });

  Section section{"Sensitivities",
                  "∂ ln(observable) / ∂ ln(parameter): the percent by which each changes if the "
                  "parameter rises by one.",
                  {"l", {""}}};
  if (!summary.contains("accuracy"))
    section.notes.emplace_back("These are converged, and do not depend on the fixed mesh.");
  for (const auto& [observable, entries] : slopes.items()) {
    section.table.alignment += "rl";
    section.table.header.insert(section.table.header.end(), {observable, ""});
  }
  for (const std::string& name : names) {
    auto& row = section.table.rows.emplace_back(1, name);
    for (const auto& [observable, entries] : slopes.items()) {
      const double slope = decode_number(entries.at(name));
      const double error = decode_number(summary.at("sensitivity_error").at(observable).at(name));
      const double shown = std::round(slope * 1e4) / 1e4 + 0.0;
      row.push_back(std::isnan(slope) ? "undefined" : fmt::format("{:.4f}", shown));
      row.push_back(
          std::isnan(slope)
              ? ""
              : fmt::format("± {:.4f}", std::ceil((error + std::abs(shown - slope)) * 1e4) / 1e4));
    }
  }
  return section;
}

}  // namespace

Document present_steady(const Json& summary) {
  constexpr int exact_digits = 10;
  const int digits =
      summary.contains("accuracy") ? digits_for(summary["accuracy"]["tolerance"]) : exact_digits;
  Section section{.table = {"lrll", {"", "value", "error", "unit"}}};
  const Json limits = summary.value("well_mixed", Json::object());
  if (!limits.empty()) {
    section.table.alignment += "rr";
    section.table.header.insert(section.table.header.end(), {"D_B → ∞", "difference"});
  }
  for (const char* group : {"observables", "derived"}) {
    for (const auto& [name, entry] : summary.at(group).items()) {
      const Estimate estimate = decode_estimate(entry);
      std::vector<std::string> row = estimate_row(name, entry, format_bounded(estimate, digits));
      if (limits.contains(name)) {
        const Estimate limit = decode_estimate(limits[name]);
        row.push_back(format_bounded(limit, digits).value);
        row.push_back(relative_difference(estimate, limit.value));
      }
      section.table.rows.push_back(row);
      add_note_if_not_finite(name, entry, section.notes);
    }
  }
  section.notes.push_back(fmt::format(
      "spot_half_width is the {} at which the membrane's density is halfway between its center "
      "and its {}. It is no decay length, since it depends on the filament's radius and the "
      "cell's. The decay length is spot, below.",
      shape_of(summary) == Shape::rod ? "distance from the pole" : "radius",
      shape_of(summary) == Shape::rod ? "far end" : "rim"));
  if (summary.value(Json::json_pointer("/profile_accuracy/met"), false)) {
    section.notes.push_back(
        fmt::format("The densities on the filament and the membrane are good to {} anywhere, down "
                    "to {} of their peaks.",
                    format_number(summary["profile_accuracy"]["tolerance"]),
                    format_number(summary["profile_accuracy"]["floor"])));
  }
  if (summary.contains("accuracy")) add_accuracy_notes(summary, section.notes);
  Document document{.lead = describe_method(summary), .sections = {section}};
  if (summary.contains("sensitivity")) document.sections.push_back(sensitivity_section(summary));
  if (summary.contains("target")) document.lead += " " + describe_target(summary["target"], digits);
  return document;
}

}  // namespace filapol

// Evolutions and sweeps.

#include <fmt/format.h>

#include "io/base/text.h"
#include "io/report/present.h"
#include "io/report/tables.h"

namespace filapol {
namespace {

std::string describe_start(const Json& summary) {
  const Json& settings = summary.at("settings");
  const Json& initial = settings.at("initial");
  std::string start = initial == "bulk"     ? "a uniform cytosol"
                      : initial == "steady" ? "the steady state"
                                            : "a stored result";
  if (settings.at("bleach").is_null()) return start;
  return fmt::format("{}, with {}the membrane bleached within {} µm{}", start,
                     settings.value("half", false) ? "half of " : "",
                     format_number(settings["bleach"]),
                     shape_of(summary) == Shape::rod ? " of one pole" : "");
}

std::string describe_sweep_target(const Json& settings) {
  if (!settings.contains("target")) return {};
  return fmt::format(" At each, {} is adjusted to give {}.",
                     settings.at("adjust").get<std::string>(),
                     settings["target"].get<std::string>());
}

Section sweep_sensitivities(const Json& summary) {
  Section section{"Sensitivities of the polarization",
                  "∂ ln(polarization) / ∂ ln(parameter), with all other parameters fixed.",
                  {"l", {"point"}}};
  const Json& points = summary.at("points");
  Json names = Json::object();
  const Json::json_pointer slopes("/sensitivity/polarization");
  for (const Json& point : points) names.update(point.value(slopes, Json::object()));
  for (const auto& [name, slope] : names.items()) add_heading(section.table, name);
  double worst = 0;
  for (std::size_t n = 0; n < points.size(); ++n) {
    if (!points[n].contains(slopes)) continue;
    auto& row = section.table.rows.emplace_back(1, point_name(summary, n));
    for (const auto& [name, unused] : names.items()) {
      const double slope = decode_number(points[n][slopes].value(name, Json(0)));
      row.push_back(std::isnan(slope) ? "undefined"
                                      : fmt::format("{:.3f}", std::round(1e3 * slope) / 1e3 + 0.0));
    }
    for (const Json& error : points[n].at("sensitivity_error").at("polarization"))
      worst = std::max(worst, decode_number(error));
  }
  section.notes.push_back(
      fmt::format("The largest error is {}. sweep.csv and --json have every digit, and those of "
                  "flux and power.",
                  format_number(worst, 1)));
  return section;
}

}  // namespace

Document present_evolution(const Json& summary) {
  using enum Observable;
  const bool bleached = !summary.at("settings").at("bleach").is_null();
  const std::vector shown = bleached ? std::vector{recovery, polarization, fraction_membrane}
                                     : std::vector{polarization, flux, power};
  const Json& accuracy = summary.at("accuracy");
  const int digits = digits_for(accuracy.at("tolerance"));
  Section section{.table = {"r", {"time (s)"}}};
  add_observable_headings(section.table, shown);
  for (const Json& frame : summary.at("frames")) {
    auto& row = section.table.rows.emplace_back(1, format_number(frame.at("time")));
    add_estimate_cells(row, frame, shown, digits);
  }
  add_estimate_cells(section.table.rows.emplace_back(1, "steady"),
                     {{"observables", summary.at("steady")}}, shown, digits);
  note_if_abridged(summary, "frames", "evolution.csv", section);

  const Json& half = summary.at("derived").at("half_time");
  add_note_if_not_finite("half_time", half, section.notes);
  if (const PrintedEstimate printed = format_bounded(decode_estimate(half), digits);
      !printed.error.empty()) {
    section.notes.push_back(fmt::format("Half time of {}: {} ± {} s.",
                                        bleached ? "the recovery" : "the change in polarization",
                                        printed.value, printed.error));
  }
  for (const auto& [name, entry] : summary.at("observables").items())
    add_note_if_not_finite(name, entry, section.notes);
  if (bleached && shape_of(summary) == Shape::rod)
    section.notes.emplace_back(
        "All but the recovery is of the visible protein in the half of the cell that was "
        "bleached.");
  if (summary["settings"].value("half", false))
    section.notes.emplace_back(
        "The recovery is that of the bleached half of the patch. All else is a mean round the "
        "axis.");
  section.notes.emplace_back(
      "The tolerance binds the observables and any scans. The stored densities have their own "
      "errors.");
  add_accuracy_notes(summary, section.notes);
  return {.lead = fmt::format("Evolution from {}. Tolerance {}: {}.", describe_start(summary),
                              format_number(accuracy["tolerance"]),
                              accuracy.at("met") ? "met" : "MISSED"),
          .sections = {section}};
}

Document present_sweep(const Json& summary) {
  const Json& settings = summary.at("settings");
  const bool exact = settings.at("method") == "exact";
  Section section{.table = {"l", {"point"}}};
  for (std::size_t n = 0; n < summary.at("points").size(); ++n)
    section.table.rows.push_back({point_name(summary, n)});
  add_point_columns(section, summary, headline_observables, "sweep.csv");
  double tightest = settings.at("tolerance");
  bool known = true;  // a point may have been stored without its own
  for (const Json& point : summary["points"]) {
    tightest = std::min(tightest, point.value("tolerance", tightest));
    known = known && (point.contains("tolerance") || point.at("status") == "failed");
  }
  std::string tolerance = format_number(settings["tolerance"]);
  if (known && tightest < settings["tolerance"])
    tolerance = fmt::format("{}, or {} with exclusion", format_number(tightest), tolerance);
  const int failures = summary["failures"].at("count");
  Document document{
      .lead = fmt::format(
          "A sweep of {}, {}.{} {}", counted(summary.at("listed"), "point"),
          exact ? "from the closed form for D_B → ∞" : "each to a tolerance of " + tolerance,
          describe_sweep_target(settings),
          failures > 0 ? fmt::format("{} FAILED.", failures) : "All succeeded."),
      .sections = {section}};
  if (settings.contains("sensitivity")) document.sections.push_back(sweep_sensitivities(summary));
  return document;
}

}  // namespace filapol

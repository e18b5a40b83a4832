// Evolutions and sweeps.

#include <fmt/format.h>

#include "io/report/present.h"
#include "text/strings.h"

namespace filapol {
namespace {

std::string describe_start(const EvolveReport& report) {
  const EvolveSettings& settings = report.settings;
  std::string start = settings.initial == "bulk"     ? "a uniform cytosol"
                      : settings.initial == "steady" ? "the steady state"
                                                     : "a stored result";
  if (!settings.bleach) return start;
  return fmt::format("{}, with {}the membrane bleached within {} µm{}", start,
                     settings.half ? "half of " : "", format_number(*settings.bleach),
                     report.cell.shape == Shape::rod ? " of one pole" : "");
}

Section sweep_sensitivities(const std::map<std::size_t, PointReport>& points) {
  Section section{"Sensitivities of the polarization",
                  "∂ ln(polarization) / ∂ ln(parameter), with all other parameters fixed.",
                  {"l", {"point"}}};
  Named<double> all;
  for (const auto& [number, point] : points)
    if (const auto* slopes = point.state.sensitivity.find("polarization")) all.update(*slopes);
  for (const std::string& key : all.names()) add_heading(section.table, key);

  double worst = 0;
  for (const auto& [number, point] : points) {
    const Named<double>* slopes = point.state.sensitivity.find("polarization");
    if (slopes == nullptr) continue;
    auto& row = section.table.rows.emplace_back(1, point_name(number, point));
    for (const std::string& key : all.names()) {
      const double slope = slopes->contains(key) ? slopes->at(key) : 0;
      row.push_back(std::isnan(slope) ? "undefined"
                                      : fmt::format("{:.3f}", std::round(1e3 * slope) / 1e3 + 0.0));
    }
    for (const auto& [key, error] : point.state.sensitivity_error.at("polarization"))
      worst = std::max(worst, error);
  }
  section.notes.push_back(
      fmt::format("The largest error is {}. sweep.csv and --json have every digit, and those of "
                  "flux and power.",
                  format_number(worst, 1)));
  return section;
}

}  // namespace

Document describe(const EvolveReport& report) {
  using Names = std::vector<std::string>;
  const bool bleached = report.settings.bleach.has_value();
  const Names shown =
      bleached ? Names{"recovery", "polarization", "fraction_membrane"} : headline_names();
  const AccuracyReport& accuracy = report.state.accuracy.value();
  const int digits = digits_for(accuracy.tolerance);

  Section section{.table = {"r", {"time (s)"}}};
  auto& rows = section.table.rows;
  add_observable_headings(section.table, shown);
  for (const auto& [number, frame] : shown_points(report.points))
    add_observable_cells(rows.emplace_back(1, format_number(frame.time.value())), frame.state,
                         shown, digits);
  note_if_abridged(rows.size(), report.points.size(), "frames", "evolution.csv", section);
  add_observable_cells(rows.emplace_back(1, "steady"), {.observables = report.steady}, shown,
                       digits);

  const Observation& half = report.state.derived.at("half_time");
  note_if_not_finite("half_time", half, section);
  if (const PrintedEstimate printed = format_bounded(half, digits); !printed.error.empty()) {
    section.notes.push_back(fmt::format("Half time of {}: {} ± {} s.",
                                        bleached ? "the recovery" : "the change in polarization",
                                        printed.value, printed.error));
  }
  for (const auto& [name, entry] : report.state.observables)
    note_if_not_finite(name, entry, section);
  if (bleached && report.cell.shape == Shape::rod)
    section.notes.emplace_back(
        "All but the recovery is of the visible protein in the half of the cell that was "
        "bleached.");
  if (report.settings.half)
    section.notes.emplace_back(
        "The recovery is that of the bleached half of the patch. All else is a mean round the "
        "axis.");
  section.notes.emplace_back(
      "The tolerance binds the observables and any scans. The stored densities have their own "
      "errors.");
  note_accuracy(report.state, section);
  return {.lead = fmt::format("Evolution from {}. Tolerance {}: {}.", describe_start(report),
                              format_number(accuracy.tolerance), accuracy.met ? "met" : "MISSED"),
          .sections = {section}};
}

Document describe(const SweepReport& report) {
  const SweepSettings& settings = report.settings;
  const bool exact = settings.method == "exact";
  const std::map<std::size_t, PointReport> points = shown_points(report.points);
  Section section{.table = {"l", {"point"}}};
  double tightest = settings.tolerance;
  bool known = true;  // a point may have been stored without its own tolerance
  for (const auto& [number, point] : points) {
    section.table.rows.push_back({point_name(number, point)});
    tightest = std::min(tightest, point.tolerance.value_or(tightest));
    known = known && (point.tolerance || point.status == Status::failed);
  }
  add_point_columns(section, report, points,
                    {settings.varied, settings.adjust, headline_names(),
                     exact ? std::nullopt : std::optional(settings.tolerance), "sweep.csv"});

  std::string tolerance = format_number(settings.tolerance);
  if (known && tightest < settings.tolerance)
    tolerance = fmt::format("{}, or {} with exclusion", format_number(tightest), tolerance);
  const std::size_t failures = report.failures.count;
  Document document{
      .lead = fmt::format(
          "A sweep of {}, {}.{} {}", counted(report.points.size(), "point"),
          exact ? "from the closed form for D_B → ∞" : "each to a tolerance of " + tolerance,
          settings.target.empty() ? ""
                                  : fmt::format(" At each, {} is adjusted to give {}.",
                                                settings.adjust, settings.target),
          failures > 0 ? fmt::format("{} FAILED.", failures) : "All succeeded."),
      .sections = {section}};
  if (settings.sensitivity) document.sections.push_back(sweep_sensitivities(points));
  return document;
}

}  // namespace filapol

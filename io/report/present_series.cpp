// Evolutions and sweeps.

#include <fmt/format.h>

#include "io/report/present.h"
#include "model/readout.h"
#include "text/strings.h"

namespace filapol {
namespace {

std::string describe_even_start(const Network& network) {
  if (!network.is_declared) return "a uniform cytosol";
  const auto has_start = [](const auto& state) { return !state.second.start.empty(); };
  if (std::ranges::any_of(network.text.states, has_start))
    return "the start that the case declares";
  if (network.proteins.size() > 1) return "an even spread of each protein over its first state";
  return fmt::format("an even spread over the state {}", network.states.front().name);
}

std::string describe_start(const EvolveReport& report) {
  const EvolveSettings& settings = report.settings;
  std::string start = settings.initial == "bulk"     ? describe_even_start(report.network())
                      : settings.initial == "steady" ? "the steady state"
                                                     : "a stored result";
  if (!settings.bleach) return start;
  const std::string& protein = report.cell.protein;
  return fmt::format("{}, with {}{}the membrane bleached within {} µm{}", start,
                     protein.empty() ? "" : protein + " on ", settings.half ? "half of " : "",
                     format_number(*settings.bleach),
                     report.cell.is_whole_rod()        ? " of the first pole"
                     : report.cell.shape == Shape::rod ? " of one pole"
                                                       : "");
}

Section sweep_sensitivities(const Network& network,
                            const std::map<std::size_t, PointReport>& points) {
  const std::string name = headline_names(network).front();
  Section section{"Sensitivities of " + in_prose(network, name),
                  fmt::format("∂ ln({}) / ∂ ln(parameter), with all other parameters fixed.", name),
                  {"l", {"point"}}};
  Named<double> all;
  for (const auto& [number, point] : points)
    if (const auto* slopes = point.state.sensitivity.find(name)) all.update(*slopes);
  for (const std::string& key : all.names()) add_heading(section.table, key);

  double worst = 0;
  for (const auto& [number, point] : points) {
    const Named<double>* slopes = point.state.sensitivity.find(name);
    if (slopes == nullptr) continue;
    auto& row = section.table.rows.emplace_back(1, point_name(number, point));
    for (const std::string& key : all.names()) {
      const double slope = slopes->contains(key) ? slopes->at(key) : 0;
      row.push_back(std::isnan(slope) ? "undefined"
                                      : fmt::format("{:.3f}", std::round(1e3 * slope) / 1e3 + 0.0));
    }
    for (const auto& [key, error] : point.state.sensitivity_error.at(name))
      worst = std::max(worst, error);
  }
  section.notes.push_back(fmt::format(
      "The largest error is {}. sweep.csv and --json have every digit, and those of "
      "{}.",
      format_number(worst, 1), network.is_declared ? "the other observables" : "flux and power"));
  return section;
}

}  // namespace

std::string describe_oscillation(const StateReport& state, int digits) {
  const auto stated = [&](const char* name) {
    const auto [value, error] = format_bounded(state.derived.at(name), digits);
    return fmt::format("{} ± {} {}", value, error, state.derived.at(name).unit);
  };
  std::string text = fmt::format(
      "The cell settles into an oscillation with a period of {}. Over a period, the mean of "
      "power_fuel is {}",
      stated("period"), stated("mean_power_fuel"));
  if (std::isfinite(state.derived.at("mean_power").value))
    text += ", and that of power is " + stated("mean_power");
  return text + ".";
}

std::string describe_signal(const Report& report) {
  const Network& network = report.network();
  if (!network.is_declared) return "polarization";
  const std::optional<Compartment> wall = watched_wall(network, report.cell.observed());
  const std::string of = report.cell.protein.empty() ? "" : " of " + report.cell.protein;
  if (wall == Compartment::membrane) return "the membrane's density" + of + " at the pole";
  if (wall) return "the filament's density" + of + " at its tip";
  return network.states[network.first_state_of(report.cell.observed())].name + ".amount";
}

bool ends_below_steady_state(const EvolveReport& report) {
  return report.settings.bleach && report.network().counts_molecules();
}

std::vector<std::string> shown_over_time(const EvolveReport& report) {
  std::vector<std::string> names = headline_names(report.network());
  if (!report.settings.bleach) return names;
  if (!report.cell.network) return {"recovery", "polarization", "fraction_membrane"};
  if (const Network& network = report.network(); network.proteins.size() > 1) {
    const int first = network.states_of(report.cell.observed(), Compartment::membrane).at(0);
    return {"recovery", network.states[first].name + ".center",
            network.states[first].name + ".amount"};
  }
  // What is visible has no power of its own.
  std::erase_if(names, [&](const std::string& name) {
    return name.starts_with("power") || report.state.find(name) == nullptr;
  });
  names.insert(names.begin(), "recovery");
  return names;
}

Document describe(const EvolveReport& report) {
  const Network& network = report.network();
  const bool bleached = report.settings.bleach.has_value();
  const std::vector<std::string> shown = shown_over_time(report);
  const AccuracyReport& accuracy = report.state.accuracy.value();
  const int digits = digits_for(accuracy.tolerance);

  Section section{.table = {"r", {"time (s)"}}};
  auto& rows = section.table.rows;
  add_observable_headings(section.table, network, shown);
  for (const auto& [number, frame] : shown_points(report.points))
    add_observable_cells(rows.emplace_back(1, format_number(frame.time.value())), frame.state,
                         shown, digits);
  note_if_abridged(rows.size(), report.points.size(), "frames", "evolution.csv", section);
  if (!report.steady.empty())
    add_observable_cells(
        rows.emplace_back(1, ends_below_steady_state(report) ? "before" : "steady"),
        {.observables = report.steady}, shown, digits);

  const Observation& half = report.state.derived.at("half_time");
  if (report.state.derived.contains("period"))
    section.notes.push_back(describe_oscillation(report.state, digits));
  else
    note_if_not_finite("half_time", half, section);
  if (const PrintedEstimate printed = format_bounded(half, digits); !printed.error.empty()) {
    section.notes.push_back(
        fmt::format("Half time of {}: {} ± {} s.",
                    bleached ? "the recovery" : "the change in " + describe_signal(report),
                    printed.value, printed.error));
  }
  for (const auto& [name, entry] : report.state.observables) {
    if (!network.is_declared || std::ranges::count(shown, name) > 0)
      note_if_not_finite(name, entry, section);
  }
  if (bleached && network.counts_molecules())
    section.notes.push_back(fmt::format(
        "The states of {} count only its visible molecules: their amounts in the whole cell, and "
        "their densities on the side of the bleach. All else is that of the steady state.",
        report.cell.protein));
  else if (bleached && (report.cell.is_whole_rod() ||
                        (network.is_declared && report.cell.shape == Shape::dish)))
    section.notes.emplace_back("All values but the recovery refer to the unbleached protein.");
  else if (bleached && report.cell.shape == Shape::rod)
    section.notes.emplace_back(
        "All values but the recovery refer to the unbleached protein in the half of the cell that "
        "was bleached.");
  if (report.settings.half)
    section.notes.emplace_back(
        "The recovery is that of the bleached half of the patch. Observables and stored densities "
        "are means round the axis.");
  section.notes.emplace_back(
      "The tolerance applies to the observables and any scans. The stored densities have their own "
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
                    {settings.varied, settings.adjust, headline_names(report.network()),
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
  if (settings.sensitivity)
    document.sections.push_back(sweep_sensitivities(report.network(), points));
  return document;
}

}  // namespace filapol

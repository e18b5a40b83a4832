// One steady state, by any of the three methods.
#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "io/report/present.h"
#include "text/strings.h"

namespace filapol {
namespace {

std::string describe_method(const Report& report) {
  const auto& [mesh, accuracy] = std::tie(report.state.mesh, report.state.accuracy);
  if (!mesh) return "Steady state for D_B → ∞, from the closed form.";
  const Network& network = report.network();
  const std::string start =
      network.is_declared
          ? fmt::format("Steady state of {} and {}", counted(network.states.size(), "state"),
                        counted(network.reactions.size(), "reaction"))
          : fmt::format("Steady state at D_B = {} µm²/s",
                        format_number(report.cell.parameters.at("D_B")));
  const std::string size = fmt::format("{} × {}", mesh->axial, mesh->radial);
  if (!accuracy) return fmt::format("{}, on a fixed mesh of {}, not extrapolated.", start, size);
  return fmt::format("{}, extrapolated from meshes up to {}. Tolerance {}: {}.", start, size,
                     format_number(accuracy->tolerance), accuracy->met ? "met" : "MISSED");
}

std::string describe_target(const TargetReport& target, int digits) {
  const auto [value, error] = format_bounded(target.adjusted, digits);
  return fmt::format(
      "{} = {} needs {} = {}.", target.observable, format_number(target.value, 10),
      target.adjusted.name,
      trimmed(fmt::format("{} ± {} {}", value, error, pretty_unit(target.adjusted.unit))));
}

std::string relative_difference(const Estimate& value, double limit) {
  const double difference = value.value - limit;
  if (!std::isfinite(difference / limit)) return {};
  if (std::abs(difference) <= value.error) return "none";
  const double percent = 100 * difference / std::abs(limit);
  return fmt::format("{}{} %", percent > 0 ? "+" : "", format_number(percent, 3));
}

Section sensitivity_section(const Network& network, const StateReport& state) {
  const std::vector<std::string> shown = shown_sensitivities(network, state);
  const Named<double>& leading = state.sensitivity.at(shown.at(0));
  std::vector<std::string> names = leading.names();
  std::ranges::stable_sort(names, std::greater{}, [&](const std::string& name) {
    return std::fmax(0, std::abs(leading.at(name)));
  });

  Section section{"Sensitivities",
                  "∂ ln(observable) / ∂ ln(parameter): the percent by which each changes if the "
                  "parameter rises by one.",
                  {"l", {""}}};
  if (!state.accuracy)
    section.notes.emplace_back("These are converged, and do not depend on the fixed mesh.");
  if (shown.size() < state.sensitivity.size())
    section.notes.emplace_back(
        "--json has those of the amounts, the fluxes and the other observables too.");
  for (const std::string& observable : shown) add_estimate_heading(section.table, observable);
  for (const std::string& name : names) {
    auto& row = section.table.rows.emplace_back(1, name);
    for (const std::string& observable : shown) {
      const double slope = state.sensitivity.at(observable).at(name);
      const double error = state.sensitivity_error.at(observable).at(name);
      const double rounded = std::round(slope * 1e4) / 1e4 + 0.0;
      row.push_back(std::isnan(slope) ? "undefined" : fmt::format("{:.4f}", rounded));
      row.push_back(std::isnan(slope)
                        ? ""
                        : fmt::format("± {:.4f}",
                                      std::ceil((error + std::abs(rounded - slope)) * 1e4) / 1e4));
    }
  }
  return section;
}

/// Makes one note of those that differ only in their first word, which is an observable.
void join_like_notes(std::vector<std::string>& notes) {
  Named<std::vector<std::string>> subjects;
  for (const std::string& note : notes) {
    const std::size_t verb = note.find(" is ");
    subjects[note.substr(verb + 4)].push_back(note.substr(0, verb));
  }
  notes.clear();
  for (const auto& [rest, names] : subjects)
    notes.push_back(
        fmt::format("{} {} {}", in_words(names), names.size() > 1 ? "are" : "is", rest));
}

/// `limits` are the observables at D_B → ∞, if those are to stand beside them.
Document describe_steady(const Report& report, const Observations& limits) {
  constexpr int exact_digits = 10;
  const Network& network = report.network();
  const StateReport& state = report.state;
  const int digits = state.accuracy ? digits_for(state.accuracy->tolerance) : exact_digits;
  Section section{.table = {"lrll", {"", "value", "error", "unit"}}};
  if (!limits.empty()) {
    add_heading(section.table, "D_B → ∞");
    add_heading(section.table, "difference");
  }
  for (const Observations* group : {&state.observables, &state.derived}) {
    for (const auto& [name, found] : *group) {
      if (is_of_one_part(network.info(network.observable_named(name).value()))) continue;
      auto& row = section.table.rows.emplace_back(
          estimate_row(name, found.unit, format_bounded(found, digits)));
      if (const Observation* limit = limits.find(name))
        append(row,
               {format_bounded(*limit, digits).value, relative_difference(found, limit->value)});
      note_if_not_finite(name, found, section);
    }
  }
  const bool rod = report.cell.shape == Shape::rod;
  if (network.is_declared)
    join_like_notes(section.notes);
  else
    section.notes.push_back(
        fmt::format("spot_half_width is the {} at which the membrane's density is halfway between "
                    "its center and its {}. It depends on the radii of the filament and the cell, "
                    "and differs from the decay length, which is listed below.",
                    rod ? "distance from the pole" : "radius",
                    report.cell.is_whole_rod() ? "middle"
                    : rod                      ? "far end"
                                               : "rim"));
  std::vector<std::string> walls;
  for (const Compartment wall : {Compartment::filament, Compartment::membrane})
    if (network.has(wall)) walls.push_back(fmt::format("the {}", name_of(wall)));
  if (const auto& profiles = state.profile_accuracy; profiles && profiles->met && !walls.empty()) {
    section.notes.push_back(fmt::format(
        "The densities on {} are good to {} anywhere, down "
        "to {} of their peaks.",
        in_words(walls), format_number(profiles->tolerance), format_number(profiles->floor)));
  }
  note_accuracy(state, section);

  Document document{.lead = describe_method(report), .sections = {section}};
  if (network.is_declared) append(document.sections, network_sections(report, digits));
  if (!state.sensitivity.empty()) document.sections.push_back(sensitivity_section(network, state));
  if (state.target) document.lead += " " + describe_target(*state.target, digits);
  return document;
}

}  // namespace

Document describe(const SolveReport& report) {
  Document document = describe_steady(report, report.well_mixed);
  if (report.state.stability)
    document.sections.insert(document.sections.begin() + 1,
                             stability_section(report, report.settings.stability));
  return document;
}

Document describe(const ExactReport& report) { return describe_steady(report, {}); }

Document describe(const SimulateReport& report) {
  const SimulateSettings& settings = report.settings;
  const std::string walk = settings.method == "fast"
                               ? "the fast walk"
                               : fmt::format("the paper's walk (steps of {} s, layers of {} µm)",
                                             format_number(settings.time_step.value()),
                                             format_number(settings.layer.value()));
  const std::string lead = fmt::format(
      "Monte Carlo with {}, seed {}: {} s simulated by {} walkers, of which {} s "
      "were burn-in. Errors are one standard error.",
      walk, settings.seed, format_number(report.simulation.duration, 3), settings.walkers,
      format_number(report.simulation.burn_in, 3));

  Section section{.table = {"lrllrr", {"", "value", "error", "unit", "solver", "z-score"}}};
  for (const auto& [name, found] : report.state.all_observables()) {
    auto& row =
        section.table.rows.emplace_back(estimate_row(name, found.unit, format_statistical(found)));
    const SimulateReport::Solved* solved = report.solver.find(name);
    if (solved == nullptr) continue;
    append(row, {format_bounded(*solved, 6).value,
                 std::isfinite(solved->z_score) ? fmt::format("{:+.1f}", solved->z_score) : ""});
    note_if_not_finite(name, found, section);
  }
  if (!report.simulation.reliable)
    section.notes.emplace_back("Caution: these errors and z-scores cannot be trusted yet.");
  note_accuracy(report.state, section);
  return {.lead = lead, .sections = {section}};
}

}  // namespace filapol

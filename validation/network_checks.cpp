#include <cmath>

#include <fmt/format.h>

#include "mesh/resample.h"
#include "model/spacing.h"
#include "validation/agreement.h"

namespace filapol {
namespace {

/// For a quantity such as "bound at 0.2". The error includes that of interpolating between nodes.
Estimate density_on_membrane(const Result& result, const std::string& quantity) {
  const std::size_t at = quantity.find(" at ");
  const std::vector<Network::State>& states = result.cell.network->states;
  const auto state = std::ranges::find(states, quantity.substr(0, at), &Network::State::name);
  const Cell& cell = result.cell;
  const double from_first_pole = std::stod(quantity.substr(at + 4));
  const int half = from_first_pole > membrane_end(cell) ? 1 : 0;
  const double x = half == 0 ? from_first_pole : last_x(cell) - from_first_pole;
  const Fields& fields = result.profiles.of_state(int(state - states.begin()), half);

  const bool is_on_cap = x <= cell.R;
  const Field& field = is_on_cap ? fields.membrane : fields.side;
  const std::vector<double>& nodes = is_on_cap ? result.profiles.s : result.profiles.z;
  const double position = is_on_cap ? x : x - cell.R;
  const double value = Stencil(nodes, position, 8).apply(field.density);
  const double of_interpolation =
      std::abs(Stencil(nodes, position, 6).apply(field.density) - value);
  return {value, Stencil(nodes, position, 2).apply(field.error) + of_interpolation};
}

/// Whether an observable is a density below a hundredth of its state's peak.
bool is_in_a_tail(const Result& result, const ObservableInfo& observable, double value) {
  if (observable.measure != Measure::near && observable.measure != Measure::far) return false;
  const int n = observable.subject;
  return value < 0.01 * peak_of(field_of(result.profiles, result.cell.species[n].in, 1 + n));
}

void check_steady_networks(const Subject& subject, Findings& findings) {
  Agreement observables;
  Agreement profiles;
  std::map<std::string, Result> solved;
  for (const ReferenceRow& row : reference_table("networks.csv")) {
    const auto [entry, is_new] = solved.try_emplace(row.name + " " + row.texts.at("set"));
    Result& result = entry->second;
    if (is_new) result = subject.solve(row.network_cell(), 1e-6);

    const std::string& quantity = row.texts.at("quantity");
    const std::optional<Observable> id = result.cell.network->observable_named(quantity);
    const Estimate found = id ? result.observables.at(*id) : density_on_membrane(result, quantity);
    Agreement& agreement = id ? observables : profiles;
    agreement.include_in_error(found, row);
    if (!id || !is_in_a_tail(result, result.cell.info(*id), row.at("value")))
      agreement.difference.compare(found.value, row.at("value"));
  }
  observables.report(findings, fmt::format("The observables of {} networks", solved.size()),
                     "relative difference", 1e-6);
  profiles.report(findings, "Their states' profiles", "relative difference", 1e-4);
}

/// The rows of network_courses.csv for one experiment on one case.
std::vector<ReferenceRow> course_of(std::string_view name, std::string_view experiment) {
  std::vector<ReferenceRow> rows = reference_table("network_courses.csv");
  std::erase_if(rows, [&](const ReferenceRow& row) {
    return row.name != name || row.texts.at("experiment") != experiment;
  });
  return rows;
}

/// What the frames have for the time and the quantity of a row.
Estimate found_for(const ReferenceRow& row, const Cell& cell, std::span<const double> times,
                   const std::vector<Result>& frames) {
  const Result& frame = frames.at(std::ranges::find(times, row.at("time")) - times.begin());
  const auto found =
      frame.observables.find(cell.network->observable_named(row.texts.at("quantity")).value());
  return found != frame.observables.end() ? found->second : Estimate{NAN};
}

void check_network_courses(const Subject& subject, Findings& findings) {
  Agreement courses;
  for (const char* name : {"tea4_pom1", "wave_pinning"}) {
    const std::vector<ReferenceRow> rows = course_of(name, "from the start");
    const Cell cell = rows.at(0).network_cell();
    const std::vector<double> times = with_times_of(rows, {});
    const std::vector<Result> frames = subject.evolve(cell, {}, times);
    for (const ReferenceRow& row : rows) {
      const Estimate found = found_for(row, cell, times, frames);
      courses.difference.compare(found.value, row.at("value"));
      courses.include_in_error(found, row);
    }
  }
  courses.report(findings, "Courses from the start", "relative difference", 1e-4);
}

void check_network_recoveries(const Subject& subject, Findings& findings) {
  Figure figure{"network-recovery",
                "Pom1 recovers from a bleach, in three models",
                "Of the whole tip (solid), and of half of it (dashed). Circles: independent finite "
                "elements.",
                {"time (s)", true},
                {"recovery", false, 0}};
  Agreement recoveries;
  for (int colour = 0; const char* name : {"pom1_zone", "pom1_clusters", "tea4_pom1"}) {
    for (const bool half : {false, true}) {
      const std::vector<ReferenceRow> rows = course_of(name, half ? "half bleach" : "bleach");
      const Cell cell = rows.at(0).network_cell();
      const std::vector<double> times = with_times_of(rows, spaced(1, 300, 12, true));
      const std::vector<Result> frames =
          subject.evolve(cell, {.kind = Start::Kind::steady, .bleach = 2.75, .half = half}, times);
      Curve curve{fmt::format("{}, {}", name, half ? "half" : "whole"),
                  half ? Stroke::dashed : Stroke::solid, colour, times};
      for (const Result& frame : frames)
        curve.y.push_back(frame.observables.at(Observable::recovery).value);
      Curve points{curve.label, Stroke::points, colour};
      for (const ReferenceRow& row : rows) {
        const Estimate found = found_for(row, cell, times, frames);
        recoveries.difference.include(found.value - row.at("value"));
        recoveries.include_in_error(found, row);
        points.x.push_back(row.at("time"));
        points.y.push_back(row.at("value"));
      }
      figure.curves.insert(figure.curves.end(), {curve, points});
    }
    ++colour;
  }
  recoveries.report(findings, "The recoveries of three networks", "difference", 1e-4);
  findings.figures.push_back(figure);
}

}  // namespace

Findings check_networks(const Subject& subject) {
  Findings findings;
  check_steady_networks(subject, findings);
  check_network_recoveries(subject, findings);
  check_network_courses(subject, findings);
  return findings;
}

}  // namespace filapol

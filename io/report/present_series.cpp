// The commands that give a list of results.

#include <utility>

#include <fmt/format.h>

#include "io/base/text.h"
#include "io/report/present.h"
#include "io/store/remarks.h"
#include "model/groups.h"
#include "model/specification.h"

namespace filapol {
namespace {

std::string with_unit(std::string_view name, std::string_view unit) {
  return unit == "1" ? std::string(name) : fmt::format("{} ({})", name, unit_symbols(unit));
}

void add_estimate_headers(Table& table, std::span<const Observable> shown) {
  for (const Observable id : shown) {
    table.alignment += "rl";
    table.header.insert(table.header.end(), {with_unit(info(id).name, info(id).unit), ""});
  }
}

void add_estimate_cells(std::vector<std::string>& row, const Json& observables,
                        std::span<const Observable> shown, int digits) {
  for (const Observable id : shown) {
    PrintedEstimate printed;
    if (observables.contains(info(id).name))
      printed = format_bounded(decode_estimate(observables[info(id).name]), digits);
    row.insert(row.end(), {printed.value, printed.error.empty() ? "" : "± " + printed.error});
  }
}

void note_if_abridged(const Json& summary, const std::string& key, std::string_view file,
                      Section& section) {
  if (summary.at(key).size() == summary.at("listed")) return;
  section.notes.push_back(fmt::format("These are {} of the {} {}. {} and --json have them all.",
                                      summary[key].size(), summary["listed"].dump(), key, file));
}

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

/// Of a record in an abridged listing, counted from 1.
std::size_t point_number(const Json& summary, std::size_t position) {
  return summary.at("numbers").at(position);
}

std::string drives_at(const Json& point) {
  if (point.at("status") == "failed") return {};
  const auto [motors, binding] = drives_of(decode_parameters(point.at("parameters")));
  return motors && binding ? "both" : motors ? "motors" : binding ? "binding" : "none";
}

/// Leaves out a column whose every cell is the `usual` one.
void add_column_if_telling(Table& table, const char* heading, const std::vector<std::string>& cells,
                           std::string_view usual) {
  if (std::ranges::all_of(cells, [&](const std::string& cell) { return cell == usual; })) return;
  table.alignment += 'l';
  table.header.emplace_back(heading);
  for (std::size_t n = 0; n < cells.size(); ++n) table.rows[n].push_back(cells[n]);
}

Table sweep_table(const Json& summary) {
  const Json& settings = summary.at("settings");
  constexpr std::array shown{Observable::polarization, Observable::flux, Observable::power};
  Table table{"l", {"point"}};
  for (const std::string key : settings.at("varied")) {
    table.alignment += 'r';
    table.header.push_back(with_unit(key, key_named(key).kind.unit));
  }
  add_estimate_headers(table, shown);
  std::vector<std::string> drives;
  std::vector<std::string> remarks;
  for (const Json& point : summary.at("points")) {
    std::string name = std::to_string(point_number(summary, table.rows.size()));
    for (const char* gap = ": "; const Json& label : point.value("labels", Json::object()))
      name += std::exchange(gap, ", ") + excerpt(label.get<std::string>());
    std::vector<std::string>& row = table.rows.emplace_back(1, name);
    for (const Json& value : point.at("varied")) row.push_back(format_number(decode_number(value)));
    add_estimate_cells(row, point.at("observables"), shown,
                       settings.at("method") == "exact"
                           ? 10
                           : digits_for(point.value("tolerance", settings.at("tolerance"))));
    std::vector<std::string> codes;
    if (point.at("status") != "ok") codes.push_back(point["status"]);
    for (const Warning& warning : warnings_in(point)) codes.push_back(warning.code);
    remarks.push_back(fmt::format("{}", fmt::join(codes, ", ")));
    drives.push_back(drives_at(point));
  }
  if (!drives.empty()) add_column_if_telling(table, "drives", drives, drives.front());
  add_column_if_telling(table, "remarks", remarks, "");
  return table;
}

void note_warnings_by_point(const Json& summary, Section& section) {
  constexpr std::size_t most_notes = 10;
  std::size_t count = 0;
  for (std::size_t n = 0; n < summary.at("points").size(); ++n) {
    for (const Warning& warning : warnings_in(summary["points"][n])) {
      if (++count > most_notes) continue;
      section.notes.push_back(
          fmt::format("Point {}: {}", point_number(summary, n), warning.message));
    }
  }
  if (count > most_notes) section.notes.emplace_back("--json has the warnings of every point.");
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
  add_estimate_headers(section.table, shown);
  for (const Json& frame : summary.at("frames")) {
    auto& row = section.table.rows.emplace_back(1, format_number(frame.at("time")));
    add_estimate_cells(row, frame.at("observables"), shown, digits);
  }
  add_estimate_cells(section.table.rows.emplace_back(1, "steady"), summary.at("steady"), shown,
                     digits);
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
  Section section{.table = sweep_table(summary)};
  note_if_abridged(summary, "points", "sweep.csv", section);
  for (const Json& failure : summary.at("failures").at("first")) {
    section.notes.push_back(fmt::format("Point {}: {}", failure.at("point").dump(),
                                        failure.at("reason").get<std::string>()));
  }
  note_warnings_by_point(summary, section);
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
  return {.lead = fmt::format(
              "A sweep of {} point{}, {}. {}", summary.at("listed").dump(),
              summary["listed"] == 1 ? "" : "s",
              exact ? "from the closed form for D_B → ∞" : "each to a tolerance of " + tolerance,
              failures > 0 ? fmt::format("{} FAILED.", failures) : "All succeeded."),
          .sections = {section}};
}

}  // namespace filapol

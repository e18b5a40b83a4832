// The parts of tables that have a row for each point or frame.

#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/report/present.h"
#include "model/thermodynamics.h"
#include "text/strings.h"

namespace filapol {
namespace {

std::string drives_at(const CellReport& cell, const PointReport& point) {
  if (point.status == Status::failed) return {};
  const auto [motors, binding] = drives_of(cell.with(point.parameters));
  if (motors) return binding ? "both" : "motors";
  return !binding ? "none" : cell.network ? "reactions" : "binding";
}

/// Leaves out a column whose every cell is the `usual` one.
void add_column_if_telling(TextTable& table, const char* heading,
                           const std::vector<std::string>& cells, std::string_view usual) {
  if (std::ranges::all_of(cells, [&](const std::string& cell) { return cell == usual; })) return;
  table.alignment += 'l';
  table.header.emplace_back(heading);
  for (std::size_t n = 0; n < cells.size(); ++n) table.rows[n].push_back(cells[n]);
}

void note_warnings(const std::map<std::size_t, PointReport>& points, Section& section) {
  constexpr std::size_t most_notes = 10;
  std::size_t count = 0;
  for (const auto& [number, point] : points) {
    for (const Warning& warning : point.warnings) {
      if (++count <= most_notes)
        section.notes.push_back(fmt::format("Point {}: {}", number, warning.message));
    }
  }
  if (count > most_notes) section.notes.emplace_back("--json has the warnings of every point.");
}

}  // namespace

std::map<std::size_t, PointReport> shown_points(const PointList& points) {
  std::map<std::size_t, PointReport> shown;
  std::size_t number = 0;
  points.for_each([&](const PointReport& point) {
    if (is_shown(++number, points.size())) shown[number] = point;
  });
  return shown;
}

void add_observable_headings(TextTable& table, const Network& network,
                             std::span<const std::string> names) {
  for (const std::string& name : names)
    add_estimate_heading(table, with_unit(name, network.unit_of_observable(name)));
}

void add_observable_cells(std::vector<std::string>& row, const StateReport& state,
                          std::span<const std::string> names, int digits) {
  for (const std::string& name : names) {
    const Observation* found = state.find(name);
    add_estimate_cells(row, found != nullptr ? format_bounded(*found, digits) : PrintedEstimate{});
  }
}

void note_failures(const Report& report, Section& section) {
  for (const auto& [point, reason] : report.failures.first)
    section.notes.push_back(fmt::format("Point {}: {}", point, reason));
}

std::string point_name(std::size_t number, const PointReport& point) {
  std::string name = std::to_string(number);
  for (const char* gap = ": "; const auto& [column, label] : point.labels)
    name += std::exchange(gap, ", ") + excerpt(label);
  return name;
}

void add_point_columns(Section& section, const Report& report,
                       const std::map<std::size_t, PointReport>& points,
                       const ShownColumns& columns) {
  TextTable& table = section.table;
  for (const std::string& key : columns.varied)
    add_heading(table, key_with_unit(report.network(), key));
  if (!columns.adjusted.empty())
    add_estimate_heading(table, key_with_unit(report.network(), columns.adjusted));
  add_observable_headings(table, report.network(), columns.observables);

  std::vector<std::string> drives;
  std::vector<std::string> remarks;
  for (const auto& [number, point] : points) {
    std::vector<std::string>& row = table.rows.at(drives.size());
    const int digits =
        columns.tolerance ? digits_for(point.tolerance.value_or(*columns.tolerance)) : 10;
    for (const auto& [key, value] : point.varied) row.push_back(format_number(value));
    if (const auto& target = point.state.target; !columns.adjusted.empty())
      add_estimate_cells(row,
                         target ? format_bounded(target->adjusted, digits) : PrintedEstimate{});
    add_observable_cells(row, point.state, columns.observables, digits);

    std::vector<std::string_view> codes;
    if (point.status != Status::ok) codes.push_back(status_names.at(std::size_t(point.status)));
    for (const Warning& warning : point.warnings) codes.emplace_back(warning.code);
    remarks.push_back(fmt::format("{}", fmt::join(codes, ", ")));
    drives.push_back(drives_at(report.cell, point));
  }
  if (!drives.empty()) add_column_if_telling(table, "drives", drives, drives.front());
  add_column_if_telling(table, "remarks", remarks, "");
  note_if_abridged(points.size(), report.points.size(), "points", columns.file, section);
  note_failures(report, section);
  note_warnings(points, section);
}

}  // namespace filapol

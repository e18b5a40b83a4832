#include "io/report/tables.h"

#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/base/text.h"
#include "io/store/remarks.h"
#include "model/groups.h"
#include "model/specification.h"

namespace filapol {
namespace {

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
void add_column_if_telling(TextTable& table, const char* heading,
                           const std::vector<std::string>& cells, std::string_view usual) {
  if (std::ranges::all_of(cells, [&](const std::string& cell) { return cell == usual; })) return;
  table.alignment += 'l';
  table.header.emplace_back(heading);
  for (std::size_t n = 0; n < cells.size(); ++n) table.rows[n].push_back(cells[n]);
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

std::string with_unit(std::string_view name, std::string_view unit) {
  return unit == "1" ? std::string(name) : fmt::format("{} ({})", name, unit_symbols(unit));
}

void add_heading(TextTable& table, std::string heading) {
  table.alignment += 'r';
  table.header.push_back(std::move(heading));
}

void add_estimate_heading(TextTable& table, std::string heading) {
  table.alignment += "rl";
  table.header.insert(table.header.end(), {std::move(heading), ""});
}

void add_estimate_cells(std::vector<std::string>& row, const PrintedEstimate& printed) {
  row.insert(row.end(), {printed.value, printed.error.empty() ? "" : "± " + printed.error});
}

void add_observable_headings(TextTable& table, std::span<const Observable> shown) {
  for (const Observable id : shown)
    add_estimate_heading(table, with_unit(info(id).name, info(id).unit));
}

void add_estimate_cells(std::vector<std::string>& row, const Json& record,
                        std::span<const Observable> shown, int digits) {
  for (const Observable id : shown) {
    const Json* entry = find_observable(record, info(id).name);
    add_estimate_cells(row, entry != nullptr ? format_bounded(decode_estimate(*entry), digits)
                                             : PrintedEstimate{});
  }
}

void note_if_abridged(const Json& summary, const std::string& key, std::string_view file,
                      Section& section) {
  if (summary.at(key).size() == summary.at("listed")) return;
  section.notes.push_back(fmt::format("These are {} of the {} {}. {} and --json have them all.",
                                      summary[key].size(), summary["listed"].dump(), key, file));
}

void note_failures(const Json& summary, Section& section) {
  for (const Json& failure : summary.at("failures").at("first")) {
    section.notes.push_back(fmt::format("Point {}: {}", failure.at("point").dump(),
                                        failure.at("reason").get<std::string>()));
  }
}

std::string point_name(const Json& summary, std::size_t position) {
  std::string name = std::to_string(point_number(summary, position));
  for (const char* gap = ": ";
       const Json& label : summary.at("points").at(position).value("labels", Json::object()))
    name += std::exchange(gap, ", ") + excerpt(label.get<std::string>());
  return name;
}

void add_point_columns(Section& section, const Json& summary, std::span<const Observable> shown,
                       std::string_view file) {
  const Json& settings = summary.at("settings");
  TextTable& table = section.table;
  const auto heading_of = [](const std::string& key) {
    return with_unit(key, key_named(key).kind.unit);
  };
  for (const Json& key : settings.at("varied")) add_heading(table, heading_of(key));
  if (settings.contains("adjust")) add_estimate_heading(table, heading_of(settings["adjust"]));
  add_observable_headings(table, shown);
  std::vector<std::string> drives;
  std::vector<std::string> remarks;
  for (const Json& point : summary.at("points")) {
    std::vector<std::string>& row = table.rows.at(drives.size());
    const int digits = settings.value("method", "") == "exact"
                           ? 10
                           : digits_for(point.value("tolerance", settings.at("tolerance")));
    for (const Json& value : point.at("varied")) row.push_back(format_number(decode_number(value)));
    if (point.contains("target"))
      add_estimate_cells(row,
                         format_bounded(decode_estimate(point["target"].at("adjusted")), digits));
    else if (settings.contains("adjust"))
      add_estimate_cells(row, {});
    add_estimate_cells(row, point, shown, digits);
    std::vector<std::string> codes;
    if (point.at("status") != "ok") codes.push_back(point["status"]);
    for (const Warning& warning : warnings_in(point)) codes.push_back(warning.code);
    remarks.push_back(fmt::format("{}", fmt::join(codes, ", ")));
    drives.push_back(drives_at(point));
  }
  if (!drives.empty()) add_column_if_telling(table, "drives", drives, drives.front());
  add_column_if_telling(table, "remarks", remarks, "");
  note_if_abridged(summary, "points", file, section);
  note_failures(summary, section);
  note_warnings_by_point(summary, section);
}

}  // namespace filapol

#include "io/report/present.h"

#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/store/stored_result.h"
#include "text/strings.h"

namespace filapol {
namespace {

Section scan_section(const CellReport& cell, const std::string& compartment, const ScanReport& scan,
                     int digits) {
  Section section{
      "Scan of the " + compartment,
      fmt::format("{}, {}.", density_words(cell), describe_optics(scan.blur, scan.cytosol)),
      {"rrl",
       {compartment == "membrane" ? "x (µm)" : "z (µm)", with_unit("density", scan.unit), ""}}};
  const std::size_t count = scan.position.size();
  for (std::size_t n = 0; n < count; ++n) {
    if (!is_shown(n + 1, count, 25)) continue;
    add_estimate_cells(section.table.rows.emplace_back(1, format_number(scan.position[n])),
                       format_bounded({scan.value.at(n), scan.error.at(n)}, digits));
  }
  note_if_abridged(section.table.rows.size(), count, "positions", "scans.csv", section);
  return section;
}

void add_scan_sections(const Report& report, Document& document) {
  if (!report.points.empty()) {
    document.sections.front().notes.emplace_back(
        "The scans are in the report, in scans.csv and in --json.");
    return;
  }
  const StateReport& state = report.state;
  const int digits = digits_for(state.profile_accuracy ? state.profile_accuracy->tolerance : 1e-8);
  for (const auto& [compartment, scan] : state.scans)
    document.sections.push_back(scan_section(report.cell, compartment, scan, digits));
  if (state.mesh && !state.accuracy)
    document.sections.back().notes.emplace_back(
        "The scans were refined to the tolerance, and do not depend on --mesh.");
}

/// Explains that atp_per_second is a lower bound, below the first section that shows it.
void qualify_atp(const AnyReport& report, Document& document) {
  const std::vector<Plot> plots = report.plots();
  // The rest of the note is about the paper's motors.
  const std::string_view note = atp_is_a_lower_bound.substr(
      0, report->cell.network ? atp_is_a_lower_bound.find('.') : std::string_view::npos);
  const auto names_it = [](const std::string& text) {
    const std::string_view name = common_info(Observable::atp_per_second).name;
    return replace_all(text, common_info(Observable::motor_atp_per_second).name, "").find(name) !=
           std::string::npos;
  };
  const bool is_shown_first =
      names_it(document.lead) || std::ranges::any_of(plots, [&](const Plot& plot) {
        return names_it(plot.y) || names_it(plot.x);
      });
  for (Section& section : document.sections) {
    const auto row_names_it = [&](const auto& row) { return std::ranges::any_of(row, names_it); };
    if (is_shown_first || names_it(section.lead) || row_names_it(section.table.header) ||
        std::ranges::any_of(section.table.rows, row_names_it)) {
      section.notes.push_back(fmt::format("atp_per_second {}.", note));
      return;
    }
  }
}

}  // namespace

std::string density_words(const CellReport& cell) {
  return cell.protein.empty() ? "Density per protein" : "Molecules of " + cell.protein;
}

std::string describe_optics(double blur, double cytosol) {
  std::string text =
      blur > 0 ? fmt::format("under a blur of {} µm", format_number(blur)) : "without blur";
  if (cytosol > 0)
    text += fmt::format(", with the light of {} µm of cytosol", format_number(cytosol));
  return text;
}

Document present(const AnyReport& report) {
  Document document = std::visit([](const auto& kind) { return describe(kind); }, report);
  document.title = report->title;
  document.drives = report->cell.drives;
  for (const Warning& warning : report->warnings) document.warnings.push_back(warning.message);
  qualify_atp(report, document);
  if (!report.scans().empty()) add_scan_sections(report.common(), document);
  if (!report->cell.parameters.empty()) append(document.sections, parameter_sections(report));
  document.command = report->command_line;
  document.credit =
      fmt::format("Computed by filapol {}, for {} of Wierenga & ten Wolde, arXiv:2104.15065.",
                  report->program_version,
                  report->cell.network ? "a declared network in the cell" : "the model");
  return document;
}

Document present_stored(const AnyReport& report, const std::filesystem::path& result) {
  try {
    return present(report);
  } catch (const InputError&) {
    throw;
  } catch (const std::exception& error) {
    throw damaged_summary(result, error.what());
  }
}

std::string with_unit(std::string_view name, std::string_view unit) {
  return unit == "1" || unit.empty() ? std::string(name)
                                     : fmt::format("{} ({})", name, unit_symbols(unit));
}

std::string key_with_unit(const Network& network, std::string_view key) {
  return with_unit(key, network.key(key).kind.unit);
}

std::string in_prose(const Network& network, std::string_view observable) {
  return fmt::format("{}{}", network.is_declared ? "" : "the ", observable);
}

std::vector<std::string> shown_sensitivities(const Network& network, const StateReport& state) {
  std::vector<std::string> names = headline_names(network);
  std::erase_if(names, [&](const std::string& name) { return !state.sensitivity.contains(name); });
  return names;
}

std::vector<std::string> estimate_row(const std::string& name, std::string_view unit,
                                      const PrintedEstimate& printed) {
  std::vector row{name};
  add_estimate_cells(row, printed);
  row.push_back(pretty_unit(unit));
  return row;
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

void note_if_not_finite(const std::string& name, const Observation& found, Section& section) {
  if (found.note.empty()) return;
  section.notes.push_back(fmt::format(
      "{} is {}: {}.", name, std::isnan(found.value) ? "undefined" : "infinite", found.note));
}

void note_accuracy(const StateReport& state, Section& section) {
  if (!state.accuracy) return;
  std::vector<std::string> floors;
  for (const auto& [name, floor] : state.accuracy->absolute_floors) {
    const Observation& found = state.observables.at(name);
    if (found.error > state.accuracy->tolerance * std::abs(found.value) && found.error <= floor)
      floors.push_back(
          fmt::format("{} {} {}", name, format_number(floor, 2), pretty_unit(found.unit)));
  }
  if (!floors.empty()) {
    section.notes.push_back(
        fmt::format("These values are too near zero for a relative tolerance, and meet an absolute "
                    "one instead: {}.",
                    fmt::join(floors, ", ")));
  }
  if (!state.accuracy->met) {
    section.notes.push_back(
        fmt::format("The tolerance was missed for {}. This is the best result within "
                    "reach, and its errors still apply.",
                    fmt::join(state.accuracy->missed, ", ")));
  }
}

bool is_shown(std::size_t number, std::size_t count, std::size_t most_shown) {
  const std::size_t stride = (count + most_shown - 1) / most_shown;
  return (number - 1) % stride == 0 || number == count;
}

void note_if_abridged(std::size_t shown, std::size_t count, std::string_view things,
                      std::string_view file, Section& section) {
  if (shown == count) return;
  section.notes.push_back(fmt::format("These are {} of the {} {}. {} and --json have them all.",
                                      shown, count, things, file));
}

}  // namespace filapol

#include "io/report/present.h"

#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/base/text.h"
#include "io/store/remarks.h"

namespace filapol {
namespace {

Document present_results(const Json& summary) {
  const Json& command = summary.at("command");
  if (command == "simulate") return present_simulation(summary);
  if (command == "evolve") return present_evolution(summary);
  if (command == "sweep") return present_sweep(summary);
  if (command == "optimize") return present_optimum(summary);
  if (command == "uncertainty") return present_uncertainty(summary);
  if (command == "compare") return present_comparison(summary);
  if (command == "fit") return present_fit(summary);
  if (command == "converge") return present_convergence(summary);
  if (command == "validate") return present_validation(summary);
  return present_steady(summary);
}

/// Explains it below the first part that shows it, whatever the command.
void qualify_atp(const Json& summary, Document& document) {
  const auto names_it = [](const std::string& text) {
    const std::string_view name = info(Observable::atp_per_second).name;
    return replace_all(text, info(Observable::motor_atp_per_second).name, "").find(name) !=
           std::string::npos;
  };
  const bool is_shown_first =
      names_it(document.lead) || names_it(summary.value("plots", Json()).dump());
  for (Section& section : document.sections) {
    const auto row_names_it = [&](const auto& row) { return std::ranges::any_of(row, names_it); };
    if (is_shown_first || names_it(section.lead) || row_names_it(section.table.header) ||
        std::ranges::any_of(section.table.rows, row_names_it)) {
      section.notes.push_back(fmt::format("atp_per_second {}.", atp_is_a_lower_bound));
      return;
    }
  }
}

}  // namespace

Document present(const Json& summary) {
  Document document = present_results(summary);
  document.title = summary.at("title");
  if (summary.contains("drives")) document.drives = summary["drives"];
  for (const Warning& warning : warnings_in(summary)) document.warnings.push_back(warning.message);
  qualify_atp(summary, document);
  add_scan_sections(summary, document);
  if (summary.contains("parameters")) {
    std::ranges::move(present_parameters(summary), std::back_inserter(document.sections));
  }
  document.command = summary.value("command_line", "");
  document.credit = fmt::format(
      "Computed by filapol {}, for the model of Wierenga & ten Wolde, arXiv:2104.15065.",
      summary.at("program_version").get<std::string>());
  return document;
}

std::vector<std::string> estimate_row(const std::string& name, const Json& entry,
                                      const PrintedEstimate& printed) {
  return {name, printed.value, printed.error.empty() ? "" : "± " + printed.error,
          pretty_unit(entry.at("unit").get<std::string>())};
}

void add_note_if_not_finite(const std::string& name, const Json& entry,
                            std::vector<std::string>& notes) {
  if (!entry.contains("note")) return;
  notes.push_back(fmt::format("{} is {}: {}.", name,
                              entry["value"] == "undefined" ? "undefined" : "infinite",
                              entry["note"].get<std::string>()));
}

void add_accuracy_notes(const Json& summary, std::vector<std::string>& notes) {
  const Json& accuracy = summary["accuracy"];
  std::vector<std::string> floors;
  for (const auto& [name, floor] : accuracy["absolute_floors"].items()) {
    const Json& observable = summary["observables"].at(name);
    const auto [value, error] = decode_estimate(observable);
    if (error > accuracy["tolerance"].get<double>() * std::abs(value) &&
        error <= decode_number(floor)) {
      floors.push_back(fmt::format("{} {} {}", name, format_number(decode_number(floor), 2),
                                   pretty_unit(observable["unit"].get<std::string>())));
    }
  }
  if (!floors.empty()) {
    notes.push_back(
        fmt::format("Too near zero for a relative tolerance, and held to an absolute "
                    "floor instead: {}.",
                    fmt::join(floors, ", ")));
  }
  if (!accuracy["met"]) {
    notes.push_back(
        fmt::format("The tolerance was missed for {}. This is the best result within "
                    "reach, and its errors still apply.",
                    fmt::join(accuracy["missed"].get<std::vector<std::string>>(), ", ")));
  }
}

}  // namespace filapol

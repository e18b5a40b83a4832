#include <algorithm>

#include <fmt/format.h>

#include "io/report/present.h"
#include "text/strings.h"

namespace filapol {
namespace {

/// With the drift away from the membrane, the pile-up and the antenna change places.
std::string meaning_of_length(const std::string& name, bool reversed) {
  const auto decay = [&](const char* end, bool downstream) {
    return fmt::format(
        "decay length of the filament's density from its {}: with motors, {}", end,
        downstream ? "the width of the pile-up" : "the stretch that gathers protein");
  };
  if (name == "crowding") return decay("tip", !reversed);
  if (name == "binding") return decay("far end", reversed);
  if (name == "run") return "how far the motors carry a protein before it unbinds, v_F / k_FB";
  if (name == "diffusion") return "how far it diffuses along the filament meanwhile, √(D_F / k_FB)";
  return "how far it diffuses on the membrane before it falls off, √(D_M / k_MB); the JSON calls "
         "it spot";
}

Section length_section(const CellReport& cell) {
  Section section{"Length scales"};
  if (cell.network) {
    section.lead =
        "How far a state diffuses before it reacts, √(D / k), and how far it runs, v / k. Here k "
        "is the sum of its rates, where they are highest.";
    for (const auto& [name, value] : cell.length_scales)
      section.items.push_back(equation(name, value, 4, "um"));
    return section;
  }
  section.lead = cell.parameters.contains("capacity")
                     ? "These hold for a well-mixed cytosol without exclusion, so not in a jam."
                     : "These hold for a well-mixed cytosol.";
  section.table = {"ll", {"length", "meaning"}};
  for (const auto& [name, value] : cell.length_scales) {
    section.table.rows.push_back({equation(name == "spot" ? "decay length" : name, value, 4, "um"),
                                  meaning_of_length(name, cell.parameters.at("v_F") < 0)});
  }
  return section;
}

/// What a run does with the keys of its case.
struct KeyRoles {
  std::vector<std::string> held;    ///< stand-ins that keep their values
  std::vector<std::string> varied;  ///< from point to point, so that the case's values are not used
  std::vector<std::string> changing;  ///< those, and any that are adjusted or spread
};

KeyRoles roles_in(const AnyReport& report) {
  if (const auto* solved = report.as<SolveReport>(); solved != nullptr && solved->settings.held)
    return {*solved->settings.held, {}, {solved->settings.adjust}};
  if (const auto* sampled = report.as<UncertaintyReport>())
    return {sampled->settings.held, {}, sampled->settings.spreads.names()};
  if (const auto* search = report.as<OptimizeReport>())
    return {search->settings.held, search->settings.varied, search->settings.varied};
  if (const auto* branch = report.as<BranchReport>())
    return {branch->settings.held, branch->settings.varied, branch->settings.varied};
  const auto* sweep = report.as<SweepReport>();
  if (sweep == nullptr) return {};
  std::vector<std::string> varied = sweep->settings.varied;
  if (!sweep->settings.adjust.empty()) varied.push_back(sweep->settings.adjust);
  return {sweep->settings.held, varied, varied};
}

std::vector<std::string> held_notes(const Cell& cell, const KeyRoles& roles) {
  const Network& network = *cell.network;
  std::vector<std::string> notes;
  for (const std::string& name : roles.held) {
    const Key& key = network.key(name);
    const bool beside_gamma = name == "delta" && std::ranges::count(roles.held, "gamma") > 0;
    const std::string_view follower = beside_gamma ? "u_BM" : key.parameter;
    const auto replaces_it = [&](const std::string& other) {
      return other == name || (!other.empty() && network.key(other).parameter == follower);
    };
    if (std::ranges::any_of(roles.changing, replaces_it)) continue;
    notes.push_back(fmt::format("{} is held, so {} follows whatever enters it.",
                                equation(name, value_of_key(cell, name), 7, key.kind.unit),
                                follower));
  }
  return notes;
}

}  // namespace

std::vector<Section> parameter_sections(const AnyReport& report) {
  const CellReport& cell = report->cell;
  const Network& network = report->network();
  std::vector<Section> sections{{"Parameters"}, {"Dimensionless groups"}, length_section(cell)};
  const KeyRoles roles = roles_in(report);
  if (cell.shape == Shape::rod) {
    sections[0].lead =
        fmt::format("The cell is a rod, 2 L long{}.{} {} count the whole cell.",
                    network.has(Compartment::filament) ? ", with a filament to each pole" : "",
                    cell.is_whole_rod() ? " Both halves are solved: the center and the tip are at "
                                          "the first pole, and the far end is the second."
                                        : "",
                    network.counts_molecules()
                        ? "Copies, amounts, fluxes and powers"
                        : "Densities are per protein in one half of it, and copies and totals");
  }
  for (const auto& [name, value] : cell.parameters) {
    const auto sets_it = [&, &name = name](const std::string& key) {
      return network.key(key).parameter == name;
    };
    if (std::ranges::none_of(roles.varied, sets_it))
      sections[0].items.push_back(equation(name, value, 7, network.key(name).kind.unit));
  }
  for (const auto& [name, value] : cell.dimensionless)
    sections[1].items.push_back(equation(name, value, 4, "1"));
  sections[0].notes = held_notes(report->resolved_cell(), roles);
  if (report.as<UncertaintyReport>() != nullptr) sections[0].heading = "The central cell";
  if (!roles.varied.empty()) {
    sections.resize(1);
    sections[0].heading =
        fmt::format("The other parameters of the case, before the {} changes any",
                    report.as<OptimizeReport>() != nullptr ? "search" : report.command());
  }
  if (network.is_declared && report.as<SolveReport>() == nullptr)
    sections.insert(sections.begin(), declaration_section(network));
  std::erase_if(sections, [](const Section& section) {
    return section.items.empty() && section.table.rows.empty();
  });
  return sections;
}

}  // namespace filapol

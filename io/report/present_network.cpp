// The states, reactions and cycles of a declared network.

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/report/present.h"
#include "text/strings.h"

namespace filapol {
namespace {

/// The tables are for an overview, so their numbers are short.
constexpr int overview_digits = 5;

/// One that depends on densities is shown as its formula.
std::string describe_rate(double value, std::string_view unit, const std::string& formula) {
  if (std::isnan(value)) return formula;
  return std::string(trimmed(format_number(value, 4) + " " + pretty_unit(unit)));
}

/// Such as "within 20 µm". Empty if there is none.
std::string describe_zone(const Zone& zone) {
  if (zone.form == Zone::Form::everywhere) return {};
  return fmt::format("{} {} µm", zone_names.at(std::size_t(zone.form)),
                     format_number(zone.width, 4));
}

/// Such as "share 0.4 within width".
std::string describe_formulas(const Named<std::string>& formulas) {
  std::string text;
  for (const auto& [key, formula] : formulas) text += fmt::format(" {} {}", key, formula);
  return std::string(trimmed(text));
}

void drop_empty_columns(TextTable& table) {
  for (std::size_t n = table.header.size(); n-- > 1;) {
    if (!std::ranges::all_of(table.rows, [&](const auto& row) { return row.at(n).empty(); }))
      continue;
    table.alignment.erase(n, 1);
    table.header.erase(table.header.begin() + std::ptrdiff_t(n));
    for (auto& row : table.rows) row.erase(row.begin() + std::ptrdiff_t(n));
  }
}

/// Adds two columns for the observable NAME.`part` of each row.
void add_observed(TextTable& table, const StateReport& state, std::string_view part,
                  std::string heading, int digits) {
  add_estimate_heading(table, std::move(heading));
  for (std::vector<std::string>& row : table.rows) {
    const Observation* found = state.find(fmt::format("{}.{}", row.front(), part));
    add_estimate_cells(row, found != nullptr ? format_bounded(*found, digits) : PrintedEstimate{});
  }
}

/// Such as "A + B". Empty unless there are several proteins, or it is a complex.
std::string proteins_of(const Network& network, const Network::State& state) {
  if (network.proteins.size() < 2 && state.of.size() < 2) return {};
  std::vector<std::string_view> names;
  names.reserve(state.of.size());
  for (const int protein : state.of) names.emplace_back(network.proteins[protein].name);
  return fmt::to_string(fmt::join(names, " + "));
}

Section state_section(const Cell& cell, const StateReport& state, int digits) {
  Section section{
      "States",
      "D is in µm²/s, any v in µm/s, and the dissipation by diffusion and drift in k_BT/s.",
      {"lllrrr", {"", "of", "in", "D", "v", "capacity (1/µm)"}}};
  TextTable& table = section.table;
  const Network& network = *cell.network;
  for (std::size_t n = 0; const auto& [in, D, v] : cell.species) {
    const Network::State& declared = network.states[n++];
    table.rows.push_back({declared.name, proteins_of(network, declared), std::string(name_of(in)),
                          format_number(D, 4), v != 0 ? format_number(v, 4) : "",
                          declared.capacity ? format_number(cell.capacity, 4) : ""});
  }
  std::vector<std::string> copies;
  for (std::size_t n = 0; const Network::Protein& protein : network.proteins)
    copies.push_back(format_number(cell.proteins[n++].amount * poles(cell)) + " " + protein.name);
  if (!copies.empty())
    section.lead.insert(
        0, fmt::format("The cell has {}. Amounts count molecules. ", in_words(copies)));
  for (const char* part : {"amount", "dissipation"}) add_observed(table, state, part, part, digits);
  drop_empty_columns(table);
  return section;
}

Section density_section(const Network& network, const StateReport& state, int digits) {
  Section section{network.counts_molecules() ? "Densities, in molecules" : "Densities per protein",
                  "",
                  {"l", {""}}};
  TextTable& table = section.table;
  for (const Network::State& declared : network.states) table.rows.push_back({declared.name});
  for (const char* part : {"mean", "tip", "center", "far"})
    add_observed(table, state, part, part, digits);
  table.alignment += 'l';
  table.header.emplace_back("unit");
  for (auto& row : table.rows)
    row.push_back(pretty_unit(network.unit_of_observable(row.front() + ".mean")));
  drop_empty_columns(table);
  return section;
}

Section rate_section(const Cell& cell, const CellReport& report) {
  Section section{
      "Reactions", "", {"llllrl", {"", "equation", "forward", "backward", "drive (k_BT)", "zone"}}};
  std::vector<std::string> balanced;
  for (std::size_t n = 0; const Network::Reaction& declared : cell.network->reactions) {
    const RatesReport& rates = report.rates.at(declared.name);
    const NetworkText::Reaction& text = cell.network->text.reactions.at(declared.name);
    section.table.rows.push_back(
        {declared.name, text.equation,
         describe_rate(rates.forward, rates.forward_unit, text.forward),
         declared.is_reversible ? describe_rate(rates.backward, rates.backward_unit, text.backward)
                                : "",
         rates.drive != 0 ? format_number(rates.drive, 4) : "",
         describe_zone(cell.reactions[n++].zone)});
    if (declared.is_balanced) balanced.push_back(declared.name);
  }
  drop_empty_columns(section.table);
  if (!balanced.empty())
    section.lead = fmt::format("The backward rate is balanced for {}.", in_words(balanced));
  return section;
}

Section flux_section(const Network& network, const StateReport& state, int digits) {
  Section section{network.counts_molecules() ? "Fluxes in the whole cell" : "Fluxes per protein",
                  "",
                  {"l", {""}}};
  Named<std::vector<std::string>> infinite;  // by the reason
  for (const Network::Reaction& declared : network.reactions) {
    section.table.rows.push_back({declared.name});
    const Observation* found = state.find(declared.name + ".dissipation");
    if (found != nullptr && !found->note.empty()) infinite[found->note].push_back(declared.name);
  }
  add_observed(section.table, state, "flux", "net, forward (1/s)", digits);
  add_observed(section.table, state, "dissipation", "dissipation (k_BT/s)", digits);
  drop_empty_columns(section.table);
  for (const auto& [note, names] : infinite) {
    section.notes.push_back(fmt::format("The dissipation of {}{} is infinite: {}.",
                                        names.size() > 1 ? "each of " : "", in_words(names), note));
  }
  return section;
}

Section cycle_section(const std::vector<CycleReport>& cycles) {
  Section section{"Cycles", "", {"lrr", {"steps", "affinity (k_BT)", "drives (k_BT)"}}};
  for (const auto& [reactions, directions, affinity, drive] : cycles) {
    std::vector<std::string> steps;
    for (std::size_t n = 0; n < reactions.size(); ++n) {
      const int times = std::abs(directions.at(n));
      steps.push_back(fmt::format("{}{}{}", directions[n] < 0 ? "−" : "",
                                  times > 1 ? fmt::format("{} ", times) : "", reactions[n]));
    }
    section.table.rows.push_back(
        {fmt::format("{}", fmt::join(steps, ", ")), format_number(affinity), format_number(drive)});
    if (std::ranges::min(directions) < 0) section.lead = "A step with − is taken backward.";
    if (std::isnan(affinity))
      section.notes = {
          "An affinity is undefined if one-way steps oppose each other in the cycle, or if it "
          "depends on densities."};
  }
  return section;
}

}  // namespace

bool is_of_one_part(const ObservableInfo& observable) {
  using enum Measure;
  return std::ranges::count(std::array{other, formula, power_fuel, total_power_fuel},
                            observable.measure) == 0;
}

std::vector<Section> network_sections(const Report& report, int digits) {
  const Cell cell = report.resolved_cell();
  const Network& network = report.network();
  digits = std::min(digits, overview_digits);
  std::vector sections{state_section(cell, report.state, digits),
                       density_section(network, report.state, digits),
                       rate_section(cell, report.cell), flux_section(network, report.state, digits),
                       cycle_section(report.cell.cycles.value())};
  std::erase_if(sections, [](const Section& section) { return section.table.rows.empty(); });
  sections.back().notes.emplace_back(
      "These tables are rounded. --json has every digit, under names such as " +
      network.states.front().name + ".amount.");
  return sections;
}

Section declaration_section(const Network& network) {
  Section section{
      "The network", "", {"llllll", {"", "equation", "forward", "backward", "drive", "zone"}}};
  std::vector<std::string> states;
  for (const Network::State& declared : network.states) {
    const NetworkText::State& state = network.text.states.at(declared.name);
    std::vector<std::string> keys{proteins_of(network, declared), std::string(name_of(state.in)),
                                  "D = " + state.D};
    if (!state.v.empty()) keys.push_back("v = " + state.v);
    if (!state.capacity.empty()) keys.push_back("capacity = " + state.capacity);
    if (!state.start.empty()) keys.push_back("start: " + describe_formulas(state.start));
    std::erase(keys, "");
    states.push_back(fmt::format("{} ({})", declared.name, fmt::join(keys, ", ")));
  }
  std::vector<std::string> proteins;
  for (const auto& [name, origin, amount, is_concentration] : network.proteins)
    proteins.push_back(fmt::format("{} ({} = {})", name,
                                   is_concentration ? "concentration" : "copies", amount.text()));
  if (!proteins.empty()) section.lead = fmt::format("Its proteins: {}. ", in_words(proteins));
  section.lead += fmt::format("Its states: {}.", in_words(states));
  for (const auto& [name, reaction] : network.text.reactions) {
    section.table.rows.push_back({name, reaction.equation, reaction.forward, reaction.backward,
                                  reaction.drive, describe_formulas(reaction.zone)});
  }
  drop_empty_columns(section.table);
  for (const auto& [name, observable] : network.text.observables)
    section.notes.push_back(fmt::format("{} = {}", name, observable.formula));
  return section;
}

}  // namespace filapol

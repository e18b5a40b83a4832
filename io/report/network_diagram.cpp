// A declared network as a graph of its states and its net fluxes.

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>

#include <fmt/format.h>

#include "io/report/galleries.h"
#include "io/report/graph_layout.h"
#include "io/report/typesetting.h"
#include "text/digits.h"
#include "text/strings.h"

namespace filapol {
namespace {

/// As many reactions as stay legible. They grow from the largest net flux, each time by the largest
/// one that touches them.
std::set<std::size_t> reactions_to_draw(const Network& network, const StateReport& state) {
  constexpr std::size_t most_states = 12;
  constexpr std::size_t most_reactions = 20;
  std::multimap<double, std::size_t, std::greater<>> by_flux;
  for (const Network::Reaction& reaction : network.reactions)
    by_flux.emplace(std::fmax(0, std::abs(state.observed(reaction.name + ".flux").value)),
                    by_flux.size());

  std::set<std::size_t> drawn;
  std::set<int> states;
  const auto fits = [&](const auto& entry) {
    const Network::Reaction& reaction = network.reactions[entry.second];
    const std::vector<Change> changes = reaction.changes();
    const std::size_t known =
        std::ranges::count_if(changes, [&](Change one) { return states.contains(one.species); });
    const bool may_stand_apart = states.empty() || network.proteins.size() > 1;
    return (known > 0 || may_stand_apart) && states.size() + changes.size() - known <= most_states;
  };
  while (drawn.size() < most_reactions) {
    const auto next = std::ranges::find_if(by_flux, fits);
    if (next == by_flux.end()) break;
    drawn.insert(next->second);
    for (const auto [species, count] : network.reactions[next->second].changes())
      states.insert(species);
    by_flux.erase(next);
  }
  return drawn;
}

Lines name_in_box(const std::string& name) { return in_lines(name, 130, 3, small_font_size); }

Graph::Node node_of(const Network& network, int number, const StateReport& state) {
  const Network::State& declared = network.states[number];
  const auto [amount, error] = state.observed(declared.name + ".amount");
  std::string place(name_of(declared.in));
  if (std::isfinite(amount) && network.counts_molecules())
    place += ", " + format_bounded({amount, error + 1e-12 * amount}, 3).value;
  else if (std::isfinite(amount))
    place += fmt::format(", {}%", format_bounded({100 * amount, 100 * error + 1e-12}, 2).value);
  constexpr std::array colours{5, 2, 4};  // sky blue, green and purple
  Lines lines = name_in_box(declared.name);
  lines.push_back(place);
  return {lines, colours.at(std::size_t(declared.in))};
}

/// Pairs of a reactant and a product that takes some of its molecules.
std::vector<std::pair<int, int>> ways_through(const Network::Reaction& reaction,
                                              const Network& network) {
  std::vector<std::pair<int, int>> ways;
  for (const auto [from, taken] : reaction.changes()) {
    for (const auto [to, made] : reaction.changes()) {
      const std::vector<int>& proteins = network.states[from].of;
      if (taken < 0 && made > 0 &&
          std::ranges::find_first_of(proteins, network.states[to].of) != proteins.end())
        ways.emplace_back(from, to);
    }
  }
  return ways;
}

/// The states that a reaction needs and leaves as they are, or that its rates read.
std::vector<std::string> helpers_of(const Network::Reaction& reaction, const Network& network) {
  std::set<int> helpers;
  for (const int n : reaction.reactants) {
    if (std::ranges::count(reaction.products, n) > 0) helpers.insert(n);
  }
  for (const Formula* rate : {&reaction.forward, &reaction.backward}) {
    for (const int slot : rate->slots()) helpers.insert(slot - network.first_density_slot());
  }
  std::vector<std::string> names;
  for (const int n : helpers) {
    if (n >= 0) append(names, name_in_box("[" + network.states[n].name + "]"));
  }
  return names;
}

}  // namespace

Figure network_diagram(const CellReport& cell, const StateReport& state, int errors) {
  const Network& network = *cell.network;
  Graph graph;
  std::map<int, std::size_t> nodes;
  const auto node = [&](int number) {
    const auto [known, is_new] = nodes.emplace(number, nodes.size());
    if (is_new) graph.nodes.push_back(node_of(network, number, state));
    return known->second;
  };
  const std::set<std::size_t> drawn = reactions_to_draw(network, state);
  bool has_helpers = false;
  for (const std::size_t n : drawn) {
    const Network::Reaction& reaction = network.reactions[n];
    const auto [flux, error] = state.observed(reaction.name + ".flux");
    Graph::Edge edge{.lines = name_in_box(reaction.name),
                     .has_head = std::abs(flux) > errors * error,
                     .is_marked = cell.rates.at(reaction.name).drive != 0};
    const Lines helpers = helpers_of(reaction, network);
    append(edge.lines, helpers);
    has_helpers = has_helpers || !helpers.empty();
    if (edge.has_head)
      edge.lines.push_back(
          format_bounded({std::abs(flux), error + 1e-9 * std::abs(flux)}, 3).value + " /s");
    for (const auto& [from, to] : ways_through(reaction, network)) {
      edge.from = node(from);
      edge.to = node(to);
      if (flux < 0) std::swap(edge.from, edge.to);
      graph.edges.push_back(edge);
    }
  }
  if (graph.nodes.empty()) node(0);

  std::string caption =
      network.counts_molecules()
          ? "Each state has its compartment and its molecules. An arrow points along the net flux "
            "of a reaction, which is that of the whole cell, in the steady state."
          : "Each state has its compartment and its share of the protein. An arrow points along "
            "the net flux of a reaction, which is per protein, in the steady state.";
  if (graph.edges.size() > drawn.size())
    caption += " A reaction that moves several molecules has an arrow for each.";
  if (has_helpers) caption += " A state in brackets is a catalyst, or is read by a rate.";
  if (!std::ranges::all_of(graph.edges, &Graph::Edge::has_head)) {
    caption += fmt::format(" A line without a head has no net flux, within {}.",
                           errors == 1 ? "its error" : counted(errors, "standard error"));
  }
  if (std::ranges::any_of(graph.edges, &Graph::Edge::is_marked))
    caption += " Thick orange steps have a drive.";
  if (drawn.size() < network.reactions.size()) {
    caption += fmt::format(
        " This is the part round the largest net flux: {} of the {} reactions, and {} of the {} "
        "states.",
        drawn.size(), network.reactions.size(), graph.nodes.size(), network.states.size());
  }
  return {.name = "network", .title = "The network", .caption = caption, .diagram = lay_out(graph)};
}

}  // namespace filapol

// A declared network as a graph of its states and its net fluxes.

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>

#include <fmt/format.h>

#include "io/report/galleries.h"
#include "io/report/graph_layout.h"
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
    const std::size_t known = states.count(reaction.from) + states.count(reaction.to);
    return states.empty() || known == 2 || (known == 1 && states.size() < most_states);
  };
  while (drawn.size() < most_reactions) {
    const auto next = std::ranges::find_if(by_flux, fits);
    if (next == by_flux.end()) break;
    drawn.insert(next->second);
    states.insert({network.reactions[next->second].from, network.reactions[next->second].to});
    by_flux.erase(next);
  }
  return drawn;
}

Graph::Node node_of(const Network::State& declared, const StateReport& state) {
  const auto [amount, error] = state.observed(declared.name + ".amount");
  std::string place(name_of(declared.in));
  if (std::isfinite(amount))
    place += fmt::format(", {}%", format_bounded({100 * amount, 100 * error + 1e-12}, 2).value);
  constexpr std::array colours{5, 2, 4};  // sky blue, green and purple
  return {{abridged(declared.name), place}, colours.at(std::size_t(declared.in))};
}

}  // namespace

std::string abridged(const std::string& name) {
  constexpr std::size_t kept = 11;  // at each end. A declared name is ASCII.
  if (name.size() <= 2 * kept + 2) return name;
  return name.substr(0, kept) + "…" + name.substr(name.size() - kept);
}

Figure network_diagram(const CellReport& cell, const StateReport& state, int errors) {
  const Network& network = *cell.network;
  Graph graph;
  std::map<int, std::size_t> nodes;
  const auto node = [&](int number) {
    const auto [known, is_new] = nodes.emplace(number, nodes.size());
    if (is_new) graph.nodes.push_back(node_of(network.states[number], state));
    return known->second;
  };
  if (network.reactions.empty()) node(0);
  for (const std::size_t n : reactions_to_draw(network, state)) {
    const Network::Reaction& reaction = network.reactions[n];
    const auto [flux, error] = state.observed(reaction.name + ".flux");
    Graph::Edge edge{{abridged(reaction.name)},
                     node(reaction.from),
                     node(reaction.to),
                     std::abs(flux) > errors * error,
                     cell.rates.at(reaction.name).drive != 0};
    if (flux < 0) std::swap(edge.from, edge.to);
    if (edge.has_head)
      edge.lines.push_back(
          format_bounded({std::abs(flux), error + 1e-9 * std::abs(flux)}, 3).value + " /s");
    graph.edges.push_back(std::move(edge));
  }

  std::string caption =
      "Each state has its compartment and its share of the protein. An arrow points along the net "
      "flux of a reaction, which is per protein, in the steady state.";
  if (!std::ranges::all_of(graph.edges, &Graph::Edge::has_head)) {
    caption += fmt::format(" A line without a head has no net flux, within {}.",
                           errors == 1 ? "its error" : counted(errors, "standard error"));
  }
  if (std::ranges::any_of(graph.edges, &Graph::Edge::is_marked))
    caption += " Thick orange steps have a drive.";
  if (graph.edges.size() < network.reactions.size()) {
    caption += fmt::format(
        " This is the part round the largest net flux: {} of the {} reactions, and {} of the {} "
        "states.",
        graph.edges.size(), network.reactions.size(), graph.nodes.size(), network.states.size());
  }
  return {.name = "network", .title = "The network", .caption = caption, .diagram = lay_out(graph)};
}

}  // namespace filapol

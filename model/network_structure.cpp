#include "model/network_structure.h"

#include <algorithm>
#include <functional>
#include <map>
#include <numeric>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "model/equation.h"
#include "model/errors.h"

namespace filapol {
namespace {

constexpr std::size_t longest_name = 64;

template <class Entry>
void require_at_most(std::size_t most, const Named<Entry>& entries, std::string_view what) {
  if (entries.size() <= most) return;
  refuse_from(entries.data()[most].second.origin,
              fmt::format("a network may have {} {}, and this one has {}. Merge some of them.",
                          most, what, entries.size()));
}

/// The positions of some names among the states or the proteins. `fault` starts the message.
template <class Entry>
std::vector<int> positions_of(const std::vector<std::string>& names,
                              const std::vector<Entry>& entries, const std::string& fault) {
  std::vector<std::string> known(entries.size());
  std::ranges::transform(entries, known.begin(), &Entry::name);
  std::vector<int> positions;
  for (const std::string& name : names) {
    const auto found = std::ranges::find(known, name);
    if (found == known.end()) throw UnknownName(fmt::format("{} '{}';", fault, name), name, known);
    positions.push_back(int(found - known.begin()));
  }
  return positions;
}

Site site_of(const Network::Reaction& reaction, std::span<const Network::State> states) {
  std::map<Compartment, std::string> named;
  for (const int direction : {1, -1}) {
    for (const int n : reaction.used(direction)) named[states[n].in] = states[n].name;
  }
  if (named.size() == all_compartments.size()) {
    refuse_from(reaction.origin,
                fmt::format("a reaction between the filament and the membrane happens at "
                            "the tip, where the bulk state {} cannot take part. Split it "
                            "into two reactions.",
                            named[Compartment::bulk]));
  }
  if (!named.contains(Compartment::filament))
    return named.contains(Compartment::membrane) ? Site::membrane : Site::bulk;
  return named.contains(Compartment::membrane) ? Site::tip : Site::filament;
}

bool is_present(Compartment place, Site site) {
  if (place == Compartment::bulk) return site != Site::tip;
  return site == Site::tip ||
         site == (place == Compartment::filament ? Site::filament : Site::membrane);
}

void require_conserving(const Network::Reaction& reaction, const std::string& equation,
                        const Network& network) {
  const auto refuse = [&](const std::string& fault) {
    refuse_from(reaction.origin, fmt::format(R"(equation = "{}" {})", equation, fault));
  };
  const auto count = [&](int direction, int protein) {
    std::ptrdiff_t sum = 0;
    for (const int n : reaction.used(direction))
      sum += std::ranges::count(network.states[n].of, protein);
    return sum;
  };
  if (reaction.reactants.empty() || (!network.counts_molecules() && count(1, 0) != count(-1, 0)))
    refuse(
        "makes or destroys protein, which every reaction must conserve. Put one state on each "
        "side, or declare [proteins], and say what a complex is `of`.");
  for (int n = 0; n < std::ssize(network.proteins); ++n) {
    if (count(1, n) == count(-1, n)) continue;
    refuse(fmt::format(
        "makes or destroys protein, which every reaction must conserve: it has {} {} on the left, "
        "and {} on the right. Check the equation, and what each state is `of`.",
        count(1, n), network.proteins[n].name, count(-1, n)));
  }
  if (reaction.changes().empty()) refuse("changes nothing. Name two different states.");
}

/// The zone among some keys, which is everywhere if none names one.
Network::ZoneFormula compile_zone(const Named<std::string>& keys, const std::string& origin) {
  for (const auto& [key, width] : keys) {
    if (const auto* const form = std::ranges::find(zone_names, key); form != zone_names.end())
      return {Zone::Form(form - zone_names.begin()), compile_formula(width, key, origin)};
  }
  return {};
}

void require_reached(const Network& network) {
  const std::vector<Network::State>& states = network.states;
  std::vector<bool> is_reached(states.size(), states.size() == 1);
  for (int n = 0; n < std::ssize(network.proteins); ++n) {
    const int first = network.first_state_of(n);
    if (first == std::ssize(states)) {
      refuse_from(network.proteins[n].origin,
                  fmt::format(R"(no state is one molecule of {0} alone, so it has nowhere to )"
                              R"(begin. Add one with of = "{0}".)",
                              network.proteins[n].name));
    }
    is_reached[first] = true;
  }
  for (const Network::Reaction& reaction : network.reactions) {
    for (const auto [n, count] : reaction.changes())
      is_reached[n] = is_reached[n] || count > 0 || reaction.is_reversible;
  }
  for (std::size_t n = 0; n < states.size(); ++n) {
    if (is_reached[n] || !network.text.states.at(states[n].name).start.empty()) continue;
    refuse_from(states[n].origin,
                fmt::format("no reaction leads to the state {}, so nothing reaches it. Add one, "
                            "whose rate may be 0, or remove the state.",
                            states[n].name));
  }
}

void require_joined(const Network& network, int protein) {
  const auto holds_it = [&](int n) {
    return std::ranges::count(network.states[n].of, protein) > 0;
  };
  std::vector<int> groups(network.states.size());
  std::iota(groups.begin(), groups.end(), 0);
  for (const Network::Reaction& reaction : network.reactions) {
    std::optional<int> joined;
    for (const auto [n, count] : reaction.changes()) {
      if (!holds_it(n)) continue;
      if (joined) std::ranges::replace(groups, int{groups[n]}, *joined);
      joined = groups[n];
    }
  }
  const int first = network.first_state_of(protein);
  for (int n = 0; n < std::ssize(groups); ++n) {
    if (!holds_it(n) || groups[n] == groups[first]) continue;
    refuse_from(network.states[n].origin,
                fmt::format("no chain of reactions joins {} to {}, so these are two separate "
                            "networks. Join them by a reaction, or {}.",
                            network.states[n].name, network.states[first].name,
                            network.counts_molecules() ? "say which protein each is `of`"
                                                       : "give each a case of its own"));
  }
}

void require_its_rates(const Equation& equation, const NetworkText::Reaction& text) {
  if (text.forward == balanced_rate)
    refuse_from(text.origin, R"(only backward can be "balanced". Turn the equation round.)");
  if (equation.is_reversible && text.backward.empty()) {
    refuse_from(text.origin,
                R"(<-> needs a backward rate. Give one, or backward = "balanced", or write ->.)");
  }
  if (!equation.is_reversible && !text.backward.empty())
    refuse_from(text.origin, "-> has no backward rate. Leave that out, or write <->.");
}

}  // namespace

void require_sound_names(const NetworkText& text) {
  require_at_most(Network::most_parameters, text.parameters, "parameters");
  require_at_most(Network::most_proteins, text.proteins, "proteins");
  require_at_most(Network::most_states, text.states, "states");
  require_at_most(Network::most_reactions, text.reactions, "reactions");
  require_at_most(Network::most_formula_observables, text.observables, "observables");

  std::map<std::string, std::string> taken{
      {"r", "parameter"}, {"R", "parameter"}, {"L", "parameter"}, {"copies", "parameter"}};
  const auto check = [&](const auto& entries, const std::string& what) {
    for (const auto& [name, entry] : entries) {
      if (!is_identifier(name) || name.size() > longest_name) {
        refuse_from(entry.origin,
                    fmt::format("the name of this {} is not usable in formulas. Give it up to {} "
                                "ASCII letters, digits and underscores, and start with a letter.",
                                what, longest_name));
      }
      if (is_reserved_word(name) || name == balanced_rate || name == "concentration")
        refuse_from(entry.origin,
                    fmt::format("'{}' has a meaning already. Rename this {}.", name, what));
      if (const auto [known, is_new] = taken.emplace(name, what); known->second != what) {
        refuse_from(entry.origin, fmt::format("{} is the name of a {} already. Rename this {}.",
                                              name, known->second, what));
      }
    }
  };
  check(text.parameters, "parameter");
  check(text.states, "state");
  check(text.reactions, "reaction");
  std::erase_if(taken, [](const auto& entry) { return entry.second != "parameter"; });
  check(text.observables, "observable");
  taken.clear();  // no formula reads a protein
  check(text.proteins, "protein");
}

Formula compile_formula(const std::string& text, std::string_view key, const std::string& origin) {
  try {
    return text.empty() ? Formula() : Formula(text);
  } catch (const InputError& error) {
    refuse_from(origin, fmt::format("{} {}", key, error.what()));
  }
}

Network::Protein compile_protein(const std::string& name, const NetworkText::Protein& text) {
  const bool is_concentration = text.copies.empty();
  return {name, text.origin,
          is_concentration ? compile_formula(text.concentration, "concentration", text.origin)
                           : compile_formula(text.copies, "copies", text.origin),
          is_concentration};
}

Network::State compile_state(const std::string& name, const NetworkText::State& text,
                             const Network& network) {
  const std::string& origin = text.origin;
  for (const auto& [given, what] :
       {std::pair{text.v, "a speed v"}, {text.capacity, "a capacity"}}) {
    if (given.empty() || text.in == Compartment::filament) continue;
    refuse_from(
        origin,
        fmt::format("only states on the filament have {}, and {} is in the {}. Leave it out.", what,
                    name, name_of(text.in)));
  }
  Network::State state{name, origin, text.in, compile_formula(text.D, "D", origin),
                       compile_formula(text.v, "v", origin)};
  if (!text.of.empty() && !network.counts_molecules()) {
    refuse_from(origin,
                "`of` names a protein, and this case declares none. Add a table [proteins], with "
                "entries such as Pom1 = { copies = 5000 }.");
  }
  if (!text.of.empty())
    state.of = positions_of(text.of, network.proteins, origin + ": `of` names the unknown protein");
  if (const std::string* share = text.start.find(share_key))
    state.share = compile_formula(*share, share_key, origin);
  state.start = compile_zone(text.start, origin);
  if (text.capacity.empty()) return state;

  for (const Network::State& other : network.states) {
    if (!other.capacity) continue;
    refuse_from(origin, fmt::format("only one state can have a capacity, and {} has one already. "
                                    "Keep that of the state which fills the filament most.",
                                    other.name));
  }
  state.capacity = compile_formula(text.capacity, "capacity", origin);
  return state;
}

Network::Reaction compile_reaction(const std::string& name, const NetworkText::Reaction& text,
                                   const Network& network) {
  const std::string& origin = text.origin;
  const Equation equation(text.equation);
  const std::string unknown = origin + ": the equation names the unknown state";
  Network::Reaction reaction{{positions_of(equation.reactants, network.states, unknown),
                              positions_of(equation.products, network.states, unknown)},
                             name,
                             origin};
  reaction.site = site_of(reaction, network.states);
  require_conserving(reaction, text.equation, network);
  require_its_rates(equation, text);
  reaction.is_reversible = equation.is_reversible;
  reaction.is_balanced = text.backward == balanced_rate;
  reaction.forward = compile_formula(text.forward, "forward", origin);
  if (!reaction.is_balanced) reaction.backward = compile_formula(text.backward, "backward", origin);
  reaction.drive = compile_formula(text.drive, "drive", origin);
  if (reaction.site == Site::tip && !text.zone.empty()) {
    refuse_from(origin, fmt::format("{} happens at the filament's tip, which is one point, so "
                                    "it can have no zone. Leave that out.",
                                    name));
  }
  reaction.zone = compile_zone(text.zone, origin);
  return reaction;
}

void require_connected(const Network& network) {
  require_reached(network);
  for (int n = 0; n < std::max<int>(1, int(network.proteins.size())); ++n)
    require_joined(network, n);
}

void require_sound_rates(const Network& network) {
  constexpr std::array sites{"throughout the bulk", "along the filament", "on the membrane",
                             "at the filament's tip"};
  for (const Network::Reaction& reaction : network.reactions) {
    if (!network.counts_molecules() && !network.is_first_order(reaction)) {
      refuse_from(reaction.origin,
                  fmt::format("{} is not linear, so the result depends on how much protein there "
                              "is. Add a table [proteins], as in Pom1 = {{ copies = 5000 }}.",
                              reaction.name));
    }
    for (const Formula* rate : {&reaction.forward, &reaction.backward}) {
      for (const int slot : rate->slots()) {
        if (slot < network.first_density_slot()) continue;
        const Network::State& read = network.states[slot - network.first_density_slot()];
        if (is_present(read.in, reaction.site)) continue;
        refuse_from(
            reaction.origin,
            fmt::format("a rate of {0} reads {1}, which is in the {2}, but the states of its "
                        "equation make it happen {3}. To have it happen where {1} is, name {1} on "
                        "both sides of the equation, which multiplies the rate by it.",
                        reaction.name, read.name, name_of(read.in),
                        sites.at(std::size_t(reaction.site))));
      }
    }
  }
}

std::vector<Network::Definition> in_order_of_use(const std::vector<Network::Definition>& all) {
  std::map<int, const Network::Definition*> waiting;
  for (const Network::Definition& definition : all) waiting[definition.slot] = &definition;
  std::vector<Network::Definition> ordered;
  std::vector<std::string_view> trail;
  const std::function<void(int)> visit = [&](int slot) {
    if (!waiting.contains(slot)) return;
    const Network::Definition& definition = *waiting.at(slot);
    if (const auto seen = std::ranges::find(trail, definition.name); seen != trail.end()) {
      constexpr std::ptrdiff_t most_listed = 10;
      if (trail.end() - seen > most_listed) {
        seen[most_listed] = "…";
        trail.erase(seen + most_listed + 1, trail.end());
      }
      refuse_from(
          definition.origin,
          fmt::format("formulas refer to each other in a circle: {} -> {}. Give one of them "
                      "a number.",
                      fmt::join(seen, trail.end(), " -> "), definition.name));
    }
    trail.emplace_back(definition.name);
    std::ranges::for_each(definition.formula.slots(), std::cref(visit));
    trail.pop_back();
    ordered.push_back(definition);
    waiting.erase(slot);
  };
  while (!waiting.empty()) visit(waiting.begin()->first);
  return ordered;
}

}  // namespace filapol

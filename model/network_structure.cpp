#include "model/network_structure.h"

#include <algorithm>
#include <functional>
#include <map>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "model/equation.h"
#include "model/errors.h"
#include "model/spanning_forest.h"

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

int state_named(const std::string& name, std::span<const Network::State> states,
                const std::string& origin) {
  const auto found = std::ranges::find(states, name, &Network::State::name);
  if (found != states.end()) return int(found - states.begin());
  std::vector<std::string> known(states.size());
  std::ranges::transform(states, known.begin(), &Network::State::name);
  throw UnknownName(fmt::format("{}: the equation names the unknown state '{}';", origin, name),
                    name, known);
}

Site site_of(const Equation& equation, std::span<const Network::State> states,
             const std::string& origin) {
  std::map<Compartment, std::string> named;
  for (const auto* side : {&equation.reactants, &equation.products}) {
    for (const std::string& name : *side)
      named[states[state_named(name, states, origin)].in] = name;
  }
  if (named.size() == all_compartments.size()) {
    refuse_from(origin, fmt::format("a reaction between the filament and the membrane happens at "
                                    "the tip, where the bulk state {} cannot take part. Split it "
                                    "into two reactions.",
                                    named[Compartment::bulk]));
  }
  if (!named.contains(Compartment::filament))
    return named.contains(Compartment::membrane) ? Site::membrane : Site::bulk;
  return named.contains(Compartment::membrane) ? Site::tip : Site::filament;
}

void require_first_order(const Equation& equation, const NetworkText::Reaction& text) {
  const auto refuse = [&](std::string_view fault) {
    refuse_from(text.origin, fmt::format(R"(equation = "{}" {})", text.equation, fault));
  };
  if (equation.reactants.size() != equation.products.size() || equation.reactants.empty())
    refuse(
        "makes or destroys protein, which every reaction must conserve. Put one state on each "
        "side.");
  if (equation.reactants.size() > 1)
    refuse("is not linear, and only linear networks can be solved. Put one state on each side.");
  if (equation.reactants == equation.products)
    refuse("changes nothing. Name two different states.");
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
}

Formula compile_formula(const std::string& text, std::string_view key, const std::string& origin) {
  try {
    return text.empty() ? Formula() : Formula(text);
  } catch (const InputError& error) {
    refuse_from(origin, fmt::format("{} {}", key, error.what()));
  }
}

Network::State compile_state(const std::string& name, const NetworkText::State& text) {
  if (!text.v.empty() && text.in != Compartment::filament) {
    refuse_from(text.origin, fmt::format("only states on the filament have a speed v, and {} is in "
                                         "the {}. Leave it out.",
                                         name, name_of(text.in)));
  }
  return {name, text.origin, text.in, compile_formula(text.D, "D", text.origin),
          compile_formula(text.v, "v", text.origin)};
}

Network::Reaction compile_reaction(const std::string& name, const NetworkText::Reaction& text,
                                   std::span<const Network::State> states) {
  const Equation equation(text.equation);
  const Site site = site_of(equation, states, text.origin);
  require_first_order(equation, text);
  require_its_rates(equation, text);
  const bool is_balanced = text.backward == balanced_rate;
  Network::Reaction reaction{
      .name = name,
      .origin = text.origin,
      .from = state_named(equation.reactants[0], states, text.origin),
      .to = state_named(equation.products[0], states, text.origin),
      .site = site,
      .is_reversible = equation.is_reversible,
      .is_balanced = is_balanced,
      .forward = compile_formula(text.forward, "forward", text.origin),
      .backward = compile_formula(is_balanced ? "" : text.backward, "backward", text.origin),
      .drive = compile_formula(text.drive, "drive", text.origin)};
  for (const auto& [form, width] : text.zone) {
    if (site == Site::tip) {
      refuse_from(text.origin,
                  fmt::format("{} happens at the filament's tip, which is one point, so "
                              "it can have no zone. Leave that out.",
                              name));
    }
    reaction.zone = Zone::Form(std::ranges::find(zone_names, form) - zone_names.begin());
    reaction.width = compile_formula(width, form, text.origin);
  }
  return reaction;
}

void require_connected(const Network& network) {
  const std::vector<Network::State>& states = network.states;
  SpanningForest forest(states.size());
  std::vector<bool> is_reached(states.size(), states.size() == 1);
  for (int n = 0; const Network::Reaction& reaction : network.reactions) {
    forest.join(n++, reaction.from, reaction.to);
    is_reached[reaction.to] = true;
    if (reaction.is_reversible) is_reached[reaction.from] = true;
  }
  for (std::size_t n = 0; n < states.size(); ++n) {
    if (is_reached[n]) continue;
    refuse_from(states[n].origin,
                fmt::format("no reaction leads to the state {}, so nothing reaches it. Add one, "
                            "whose rate may be 0, or remove the state.",
                            states[n].name));
  }
  for (int n = 1; n < std::ssize(states); ++n) {
    if (forest.connects(0, n)) continue;
    refuse_from(states[n].origin,
                fmt::format("no chain of reactions joins {} to {}, so these are two separate "
                            "networks. Join them by a reaction, or give each a case of its own.",
                            states[n].name, states[0].name));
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

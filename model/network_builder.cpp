// The constructors of a Network.

#include <algorithm>

#include <fmt/format.h>

#include "model/errors.h"
#include "model/network.h"
#include "model/network_observables.h"
#include "model/network_structure.h"
#include "model/network_units.h"
#include "model/stand_ins.h"

namespace filapol {
namespace {

/// The values that both ranges allow.
Range narrower(Range a, Range b) {
  if (a == Range::any_sign || b == Range::any_sign) return std::min(a, b);
  return a == b ? a : Range::positive;
}

}  // namespace

class Network::Builder {
 public:
  explicit Builder(Network& network) : network_(network) {}

  void build_declared() {
    require_sound_names(network_.text);
    compile_structure();
    require_connected(network_);
    list_keys();
    network_.observables =
        list_observables(network_, [&](std::string words) { return keep(std::move(words)); });
    require_own_names();
    bind_formulas();
    require_sound_rates(network_);
    assign_units();
    network_.headline = choose_headline(network_);
  }

  void compile_structure() {
    if (network_.text.states.empty()) throw InputError("a network needs at least one state.");
    for (const auto& [name, protein] : network_.text.proteins)
      network_.proteins.push_back(compile_protein(name, protein));
    for (const auto& [name, state] : network_.text.states)
      network_.states.push_back(compile_state(name, state, network_));
    for (const auto& [name, reaction] : network_.text.reactions)
      network_.reactions.push_back(compile_reaction(name, reaction, network_));
  }

  void bind_formulas() {
    for (auto& [name, origin, amount, is_concentration] : network_.proteins) {
      bind(amount, origin, (is_concentration ? "concentration of " : "copies of ") + name,
           Range::non_negative);
    }
    for (auto& [name, origin, in, D, v, of, capacity, share, start] : network_.states) {
      bind(D, origin, "diffusion of " + name,
           in == Compartment::bulk ? Range::positive_or_infinite : Range::positive);
      bind(v, origin, "drift of " + name + " toward the pole");
      if (capacity) bind(*capacity, origin, "sites for " + name, Range::positive_or_infinite);
      bind(share, origin, "share that starts in " + name, Range::non_negative);
      bind_zone(start, origin, "zone of the start of " + name);
    }
    for (Reaction& reaction : network_.reactions) {
      const auto& [name, origin] = std::tie(reaction.name, reaction.origin);
      bind(reaction.forward, origin, "forward rate of " + name, Range::non_negative,
           Reads::densities);
      bind(reaction.backward, origin, "backward rate of " + name, Range::non_negative,
           Reads::densities);
      bind(reaction.drive, origin, "drive of " + name + ", in k_BT");
      bind_zone(reaction.zone, origin, "zone of " + name);
    }
    std::vector<Definition> derived;
    for (const auto& [name, parameter] : network_.text.parameters) {
      if (parameter.formula.empty()) continue;
      derived.push_back({name, parameter.origin, network_.slot_of(name),
                         compile_formula(parameter.formula, name, parameter.origin)});
      bind(derived.back().formula, parameter.origin, "formula for " + name);
    }
    network_.derived_parameters = in_order_of_use(derived);

    std::vector<Definition> observed;
    for (int slot = int(network_.parameter_count_);
         const auto& [name, entry] : network_.text.observables) {
      observed.push_back(
          {name, entry.origin, slot++, compile_formula(entry.formula, name, entry.origin)});
      bind(observed.back().formula, entry.origin, "observable " + name, Range::any_sign,
           Reads::observables);
    }
    network_.formula_observables = in_order_of_use(observed);
  }

 private:
  /// What a formula may read besides parameters.
  enum class Reads { nothing, observables, densities };

  std::string_view keep(std::string words) {
    return network_.texts_.emplace_back(std::move(words));
  }

  void list_keys() {
    std::vector<Key>& all = network_.keys;
    for (const char* name : {"r", "R", "L", "copies"}) all.push_back(paper()->key(name));
    if (!network_.has(Compartment::filament)) {
      all[r].range = Range::non_negative;
      all[L].meaning = "length of the cell, or of half a rod";
    }
    for (const auto& [name, parameter] : network_.text.parameters) {
      if (std::ranges::count(all, name, &Key::name) == 0)
        all.push_back({name, kind::unknown, Range::any_sign, {}, name});
    }
    network_.parameter_count_ = all.size();
    all.push_back(paper()->key("concentration"));
  }

  /// Options such as --plot take either an observable or a key.
  void require_own_names() const {
    const auto check = [&](const auto& entries, std::ptrdiff_t allowed) {
      for (const auto& [name, entry] : entries) {
        if (std::ranges::count(network_.observables, name, &ObservableInfo::name) <= allowed)
          continue;
        refuse_from(entry.origin,
                    fmt::format("every network has an observable {}. Choose another name.", name));
      }
    };
    check(network_.text.observables, 1);
    check(network_.text.parameters, 0);
  }

  [[nodiscard]] int slot_named(const std::string& name, const std::string& origin,
                               const std::string& role, Reads reads) const {
    std::vector<std::string> known;
    for (int slot = 0; const Key& key : network_.parameters()) {
      if (key.name == name) return slot;
      known.emplace_back(key.name);
      ++slot;
    }
    for (int slot = int(known.size()) - 1;
         const ObservableInfo& observable : network_.observables) {
      ++slot;
      if (reads != Reads::observables || observable.transient || counts_all_copies(observable))
        continue;
      if (observable.name == name) return slot;
      known.emplace_back(observable.name);
    }
    for (int slot = network_.first_density_slot(); const State& state : network_.states) {
      if (reads != Reads::densities) break;
      if (state.name == name) return slot;
      known.push_back(state.name);
      ++slot;
    }
    if (network_.text.states.contains(name)) {
      refuse_from(origin,
                  fmt::format("the {} reads the state {}{}", role, name,
                              reads == Reads::observables
                                  ? ". Name one of its observables, such as " + name + ".amount."
                                  : ", which only a rate may do. Use parameters alone."));
    }
    throw UnknownName(fmt::format("{}: the {} has the unknown name '{}';", origin, role, name),
                      name, known);
  }

  /// A parameter takes its meaning from its first use, and its range from those where it stands
  /// alone.
  void bind(Formula& formula, const std::string& origin, const std::string& role,
            Range range = Range::any_sign, Reads reads = Reads::nothing) {
    formula.bind([&](const std::string& name) { return slot_named(name, origin, role, reads); });
    const bool is_alone = formula.nodes().size() == 1;
    for (const int slot : formula.slots()) {
      if (!network_.is_declared || slot <= copies || slot >= int(network_.parameter_count_))
        continue;
      Key& key = network_.keys[slot];
      if (key.meaning.empty()) key.meaning = keep(is_alone ? role : "in the " + role);
      if (is_alone) key.range = narrower(key.range, range);
    }
  }

  void bind_zone(ZoneFormula& zone, const std::string& origin, const std::string& role) {
    bind(zone.width, origin, role,
         zone.form == Zone::Form::beyond ? Range::non_negative : Range::positive);
  }

  Kind kind_of(Dimension dimension) {
    if (dimension == Dimension{}) return {{}, "a pure number, or an energy in k_BT", "1", true};
    for (Kind known : {kind::length, kind::diffusivity, kind::velocity, kind::time, kind::rate,
                       kind::line_density}) {
      known.takes_moles = true;
      if (known.dimension == dimension) return known;
    }
    return {dimension, keep("in " + unit_of(dimension)), keep(unit_of(dimension)), true};
  }

  void assign_units() {
    auto [dimensions, remarks] = derive_units(network_);
    network_.warnings = std::move(remarks);
    for (auto& [name, parameter] : network_.text.parameters) {
      const int slot = network_.slot_of(name);
      if (!dimensions[slot]) continue;
      parameter.unit = in_formula(*dimensions[slot]);
      if (slot > copies) network_.keys[slot].kind = kind_of(*dimensions[slot]);
    }
    for (const State& state : network_.states) {
      for (const int slot : state.D.slots()) {  // so that D = "D_B / 2" can be well mixed
        Key& key = network_.keys[slot];
        if (state.in == Compartment::bulk && key.kind.dimension == kind::diffusivity.dimension)
          key.range = narrower(key.range, Range::positive_or_infinite);
      }
    }
    for (const Definition& definition : network_.formula_observables) {
      ObservableInfo& observable =
          network_.observables[definition.slot - network_.parameter_count_];
      const std::optional<Dimension> dimension = dimensions[definition.slot];
      observable.dimension = dimension.value_or(Dimension{});
      observable.energy = energy_power_of(definition.formula, network_);
      observable.unit = dimension ? keep(unit_in_symbols(*dimension, observable.energy)) : "";
    }
  }

  Network& network_;
};

Network::Network(NetworkText declared) : text(std::move(declared)) {
  Builder(*this).build_declared();
}

Network::Network(OfThePaper /*tag*/)
    : is_declared(false),
      text{.states = {{"free", {Compartment::bulk, "D_B"}},
                      {"carried", {Compartment::filament, "D_F", "v_F"}},
                      {"bound", {Compartment::membrane, "D_M"}}},
           .reactions = {{"boarding", {"free <-> carried", "u_BF", "k_FB"}},
                         {"binding", {"free <-> bound", "u_BM", "k_MB"}},
                         {"handover", {"carried <-> bound", "u_FM", "u_MF"}}}},
      observables(observable_table.begin(), observable_table.end()),
      headline{Observable::polarization, Observable::flux, Observable::power},
      parameter_count_(parameter_table.size()) {
  for (const ParameterInfo& parameter : parameter_table) {
    keys.push_back(
        {parameter.name, parameter.kind, parameter.range, parameter.meaning, parameter.name});
  }
  for (const StandIn& stand_in : paper_stand_ins()) keys.push_back(stand_in.key);
  Builder builder(*this);
  builder.compile_structure();
  builder.bind_formulas();
}

const std::shared_ptr<const Network>& Network::paper() {
  static const std::shared_ptr<const Network> network(new Network(OfThePaper{}));
  return network;
}

}  // namespace filapol

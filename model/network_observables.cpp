#include "model/network_observables.h"

#include <algorithm>

#include "model/network_units.h"

namespace filapol {

std::vector<ObservableInfo> list_observables(
    const Network& network, const std::function<std::string_view(std::string)>& keep) {
  using enum Observable;
  std::vector<ObservableInfo> all;
  const auto add = [&](std::string name, Measure measure, int subject, Dimension dimension,
                       int energy = 0, Role role = Role::primary) {
    all.push_back({Observable(int(first_declared) + int(all.size())), keep(std::move(name)),
                   keep(unit_in_symbols(dimension, energy)), dimension, role, false, measure,
                   subject, energy});
  };
  const auto add_common = [&](std::initializer_list<Observable> ids) {
    for (const Observable id : ids) {
      ObservableInfo& added = all.emplace_back(common_info(id));
      added.energy = added.unit.starts_with("k_B") ? 1 : 0;
    }
  };
  constexpr Dimension per_time{0, -1};

  for (const auto& [name, formula] : network.text.observables) add(name, Measure::formula, 0, {});
  add_common({power, power_transport, power_binding});
  add("power_fuel", Measure::power_fuel, 0, per_time, 1);
  for (int n = 0; const Network::State& state : network.states) {
    const Dimension density = dimension_of_density(state.in);
    add(state.name + ".amount", Measure::amount, n, {});
    add(state.name + ".mean", Measure::mean, n, density);
    if (state.in == Compartment::filament) add(state.name + ".tip", Measure::near, n, density);
    if (state.in == Compartment::membrane) {
      add(state.name + ".center", Measure::near, n, density);
      add(state.name + ".far", Measure::far, n, density);
    }
    ++n;
  }
  for (int n = 0; const Network::Reaction& reaction : network.reactions)
    add(reaction.name + ".flux", Measure::flux, n++, per_time);

  add_common({recovery, half_time, total, relative_entropy});
  if (!network.counts_molecules()) {
    add_common({proteins_on_filament, proteins_on_membrane, proteins_in_bulk, total_power});
    add("total_power_fuel", Measure::total_power_fuel, 0, per_time, 1, Role::derived);
    add_common({atp_per_second});
  }
  add_common({entropy_production});
  for (int n = 0; const Network::State& state : network.states)
    add(state.name + ".dissipation", Measure::state_dissipation, n++, per_time, 1, Role::derived);
  for (int n = 0; const Network::Reaction& reaction : network.reactions) {
    add(reaction.name + ".dissipation", Measure::reaction_dissipation, n++, per_time, 1,
        Role::derived);
  }
  add_common({period, mean_power, mean_power_fuel});
  return all;
}

std::vector<Observable> choose_headline(const Network& network) {
  std::vector<Observable> headline;
  const auto add = [&](const std::string& name) {
    headline.push_back(network.observable_named(name).value());
  };
  for (const auto& [name, formula] : network.text.observables) {
    if (headline.size() < 2) add(name);
  }
  // Several proteins each show their spot.
  constexpr std::size_t most_spots = 3;
  for (int n = 0; network.text.observables.empty() && n < std::ssize(network.proteins); ++n) {
    const std::vector<int> bound = network.states_of(n, Compartment::membrane);
    const auto pure = std::ranges::find(bound, std::vector{n},
                                        [&](int state) { return network.states[state].of; });
    if (pure != bound.end() && headline.size() < most_spots)
      add(network.states[*pure].name + ".center");
  }
  for (const auto& [place, part] : {std::pair{Compartment::membrane, ".center"},
                                    {Compartment::filament, ".tip"},
                                    {Compartment::bulk, ".amount"}}) {
    const auto first = std::ranges::find(network.states, place, &Network::State::in);
    if (first == network.states.end()) continue;
    if (headline.empty()) add(first->name + part);
    if (headline.size() == 1 && place != Compartment::bulk) add(first->name + ".amount");
  }

  const auto has_drive = [](const auto& entry) { return !entry.second.drive.empty(); };
  const auto has_motor = [](const auto& entry) { return !entry.second.v.empty(); };
  if (std::ranges::all_of(network.reactions, &Network::Reaction::is_reversible))
    add("power");
  else if (std::ranges::any_of(network.text.reactions, has_drive))
    add("power_fuel");
  else if (std::ranges::any_of(network.text.states, has_motor))
    add("power_transport");
  return headline;
}

std::string unit_in_symbols(Dimension dimension, int energy) {
  std::string unit = unit_of(dimension, energy);
  for (const auto& [plain, symbol] : {std::pair{"um", "µm"}, {"^2", "²"}, {"^3", "³"}}) {
    for (std::size_t at = 0; (at = unit.find(plain)) != std::string::npos;)
      unit.replace(at, 2, symbol);
  }
  return unit;
}

}  // namespace filapol

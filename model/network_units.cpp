#include "model/network_units.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "model/dimensional_analysis.h"
#include "model/errors.h"

namespace filapol {
namespace {

std::string in_brackets(const std::string& origin) {
  return origin.empty() ? "" : " (" + origin + ")";
}

class UnitDeriver {
 public:
  explicit UnitDeriver(const Network& network)
      : network_(network),
        parameters_(int(network.parameters().size())),
        analysis_(network.first_density_slot() + int(network.states.size())),
        first_uses_(parameters_) {}

  DerivedUnits run() {
    for (const int slot : {Network::r, Network::R, Network::L, Network::copies}) {
      analysis_.equate(Analysis::of_slot(slot), Analysis::of(network_.keys[slot].kind.dimension));
      first_uses_[slot] = fmt::format("since it is the {}", network_.keys[slot].meaning);
    }
    for (const auto& [name, origin, slot, formula] : network_.derived_parameters) {
      require(formula, Analysis::of_slot(slot), {origin, name, name});
      if (slot > Network::copies)
        first_uses_[slot] =
            fmt::format(R"(by its formula "{}"{})", formula.text(), in_brackets(origin));
    }
    for (const auto& [name, origin, amount, is_concentration] : network_.proteins) {
      const std::string key = is_concentration ? "concentration" : "copies";
      require(amount,
              Analysis::of((is_concentration ? kind::concentration : kind::number).dimension),
              {origin, key, fmt::format("the {} of {}", key, name)});
    }
    for (int slot = network_.first_density_slot(); const Network::State& state : network_.states) {
      analysis_.equate(Analysis::of_slot(slot++), Analysis::of(dimension_of_density(state.in)));
      require_units_of(state);
    }
    for (const Network::Reaction& reaction : network_.reactions) require_units_of(reaction);
    analysis_.take_bare_numbers_as_pure();
    for (int slot = 0; slot < parameters_; ++slot) require_given_unit(slot);

    DerivedUnits found{{}, derive_observables()};
    for (int slot = 0; slot < parameters_ + std::ssize(network_.observables); ++slot)
      found.dimensions.push_back(analysis_.solve(Analysis::of_slot(slot)));
    return found;
  }

 private:
  using Analysis = DimensionalAnalysis;

  /// Where a formula stands.
  struct Use {
    std::string origin, key, role;
    std::string reason = {};  ///< why it needs its dimension, if that is not plain
  };

  [[nodiscard]] std::string unit_in_words(const Analysis::Term& term) const {
    const std::optional<Dimension> found = analysis_.solve(term);
    if (!found) return "of another dimension";
    return *found == Dimension{} ? "a pure number" : "in " + unit_of(*found);
  }

  /// What is known of the parameters that a formula reads.
  [[nodiscard]] std::string earlier_uses(const Formula& formula) const {
    std::string text;
    for (const int slot : formula.slots()) {
      if (slot >= parameters_) {
        text += fmt::format(" {} is a density, {}.",
                            network_.states[slot - network_.first_density_slot()].name,
                            unit_in_words(Analysis::of_slot(slot)));
        continue;
      }
      if (first_uses_[slot].empty() || !analysis_.solve(Analysis::of_slot(slot))) continue;
      text += fmt::format(" {} is {}, {}.", network_.keys[slot].name,
                          unit_in_words(Analysis::of_slot(slot)), first_uses_[slot]);
    }
    return text;
  }

  void require(const Formula& formula, const Analysis::Term& needed, const Use& use) {
    const std::optional<Analysis::Term> found =
        analysis_.of(formula, network_.reads_densities(formula));
    if (!found) {
      refuse_from(use.origin,
                  fmt::format(R"({} = "{}" adds unlike units, or has a unit within exp, log or an )"
                              "exponent.{} Check the formula.",
                              use.key, formula.text(), earlier_uses(formula)));
    }
    if (!analysis_.equate(*found, needed)) {
      refuse_from(use.origin, fmt::format(R"({} = "{}" is {}, but {} must be {}{}.{} {})", use.key,
                                          formula.text(), unit_in_words(*found), use.role,
                                          unit_in_words(needed), use.reason, earlier_uses(formula),
                                          formula.names().empty()
                                              ? "Correct its unit."
                                              : "Correct the formula, or use another parameter."));
    }
    for (const int slot : formula.slots()) {
      if (slot >= parameters_ || !first_uses_[slot].empty()) continue;
      first_uses_[slot] =
          fmt::format("by its use in {}{}{}", use.role, in_brackets(use.origin), use.reason);
    }
  }

  void require_units_of(const Network::State& state) {
    const auto require_kind = [&](const Formula& formula, const Kind& kind,
                                  const std::string& key) {
      require(formula, Analysis::of(kind.dimension),
              {state.origin, key, key + " of " + state.name});
    };
    require_kind(state.D, kind::diffusivity, "D");
    require_kind(state.v, kind::velocity, "v");
    if (state.capacity) require_kind(*state.capacity, kind::line_density, "capacity");
    require_kind(state.share, kind::number, std::string(share_key));
    require_kind(state.start.width, kind::length, "start");
  }

  /// Why a rate is not in 1/s.
  [[nodiscard]] std::string what_it_multiplies(const Network::Reaction& reaction,
                                               int direction) const {
    if (dimension_of_rate(network_, reaction, direction) == kind::rate.dimension) return {};
    const std::vector<int>& reactants = reaction.used(direction);
    if (reactants.size() == 1) {
      return fmt::format(", which multiplies the {}'s density at {}",
                         name_of(network_.states[reactants[0]].in),
                         reaction.site == Site::tip ? "the tip" : "the wall");
    }
    std::string product;
    for (const int n : reactants)
      product += (product.empty() ? "" : " × ") + network_.states[n].name;
    return ", which multiplies the densities " + product;
  }

  void require_units_of(const Network::Reaction& reaction) {
    const auto use = [&](const char* key, const char* role) {
      return Use{reaction.origin, key, fmt::format("the {} of {}", role, reaction.name)};
    };
    for (const int direction : {1, -1}) {
      Use of_rate =
          direction > 0 ? use("forward", "forward rate") : use("backward", "backward rate");
      of_rate.reason = what_it_multiplies(reaction, direction);
      require(direction > 0 ? reaction.forward : reaction.backward,
              Analysis::of(dimension_of_rate(network_, reaction, direction)), of_rate);
    }
    require(reaction.drive, {}, use("drive", "drive, in k_BT,"));
    require(reaction.zone.width, Analysis::of(kind::length.dimension), use("zone", "zone"));
  }

  void require_given_unit(int slot) {
    const std::string_view name = network_.keys[slot].name;
    const NetworkText::Parameter* given = network_.text.parameters.find(name);
    if (given == nullptr || given->unit.empty()) return;
    const Analysis::Term unit = analysis_.of(Formula("1 " + given->unit)).value();
    if (analysis_.equate(Analysis::of_slot(slot), unit)) return;
    refuse_from(given->origin,
                fmt::format("{} has the wrong unit: it is {}, and must be {}, {}. Correct it, or "
                            "give a bare number, which is in um and s.",
                            name, unit_in_words(unit), unit_in_words(Analysis::of_slot(slot)),
                            first_uses_[slot]));
  }

  /// An observable can be computed whatever its units, so a contradiction is only a warning.
  Warnings derive_observables() {
    for (int slot = parameters_; const ObservableInfo& observable : network_.observables) {
      if (observable.measure != Measure::formula)
        analysis_.equate(Analysis::of_slot(slot), Analysis::of(observable.dimension));
      ++slot;
    }
    Warnings warnings;
    for (const auto& [name, origin, slot, formula] : network_.formula_observables) {
      if (const std::optional<Analysis::Term> found = analysis_.of(formula)) {
        analysis_.equate(Analysis::of_slot(slot), *found);
        continue;
      }
      warnings.push_back(
          {"units_mixed",
           fmt::format("the observable {} adds unlike units, or has a unit within exp, log or an "
                       "exponent. It is computed from numbers in µm and s. Check its formula.",
                       name)});
    }
    analysis_.take_bare_numbers_as_pure();
    return warnings;
  }

  const Network& network_;
  int parameters_;
  Analysis analysis_;
  std::vector<std::string> first_uses_;  ///< of each parameter, in words
};

}  // namespace

DerivedUnits derive_units(const Network& network) { return UnitDeriver(network).run(); }

Dimension dimension_of_rate(const Network& network, const Network::Reaction& reaction,
                            int direction) {
  Dimension rate{-std::array{3, 1, 2, 0}.at(std::size_t(reaction.site)), -1};  // as yet of the flux
  for (const int n : reaction.used(direction))
    rate.length -= dimension_of_density(network.states[n].in).length;
  if (gains_circumference(reaction.site, reaction.used(direction), network.states)) --rate.length;
  return rate;
}

int energy_power_of(const Formula& formula, const Network& network) {
  using enum Formula::Operation;
  struct Operand {
    double energy, value;
  };
  const auto leaf = [&](const Formula::Node& node) {
    if (node.operation == number) return Operand{0, node.number};
    const auto position = formula.slots()[node.name] - std::ssize(network.parameters());
    return Operand{position < 0 ? 0.0 : network.observables[position].energy, NAN};
  };
  const auto combine = [](Formula::Operation operation, Operand a, Operand b) {
    const double energy = operation == multiply                  ? a.energy + b.energy
                          : operation == divide                  ? a.energy - b.energy
                          : operation == power                   ? a.energy * b.value
                          : operation == sqrt                    ? a.energy / 2
                          : operation == exp || operation == log ? 0
                                                                 : std::max(a.energy, b.energy);
    return Operand{std::abs(energy) < 10 ? energy : 0, operate(operation, a.value, b.value)};
  };
  return int(formula.fold<Operand>(leaf, combine).energy);
}

}  // namespace filapol

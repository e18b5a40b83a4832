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
        analysis_(parameters_ + int(network.observables.size())),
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
    for (const auto& [name, origin, in, D, v] : network_.states) {
      require(D, Analysis::of(kind::diffusivity.dimension), {origin, "D", "D of " + name});
      require(v, Analysis::of(kind::velocity.dimension), {origin, "v", "v of " + name});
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
      if (first_uses_[slot].empty() || !analysis_.solve(Analysis::of_slot(slot))) continue;
      text += fmt::format(" {} is {}, {}.", network_.keys[slot].name,
                          unit_in_words(Analysis::of_slot(slot)), first_uses_[slot]);
    }
    return text;
  }

  void require(const Formula& formula, const Analysis::Term& needed, const Use& use) {
    const std::optional<Analysis::Term> found = analysis_.of(formula);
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
      if (!first_uses_[slot].empty()) continue;
      first_uses_[slot] =
          fmt::format("by its use in {}{}{}", use.role, in_brackets(use.origin), use.reason);
    }
  }

  void require_units_of(const Network::Reaction& reaction) {
    const auto use = [&](const char* key, const char* role) {
      return Use{reaction.origin, key, fmt::format("the {} of {}", role, reaction.name)};
    };
    for (const bool forward : {true, false}) {
      const Kind& kind = kind_of_rate(network_, reaction, forward);
      Use of_rate = forward ? use("forward", "forward rate") : use("backward", "backward rate");
      if (kind.dimension == kind::velocity.dimension) {
        const Compartment from = network_.states[forward ? reaction.from : reaction.to].in;
        of_rate.reason = fmt::format(", which multiplies the {}'s density at {}", name_of(from),
                                     reaction.site == Site::tip ? "the tip" : "the wall");
      }
      require(forward ? reaction.forward : reaction.backward, Analysis::of(kind.dimension),
              of_rate);
    }
    require(reaction.drive, {}, use("drive", "drive, in k_BT,"));
    require(reaction.width, Analysis::of(kind::length.dimension), use("zone", "zone"));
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

const Kind& kind_of_rate(const Network& network, const Network::Reaction& reaction, bool forward) {
  const Compartment from = network.states[forward ? reaction.from : reaction.to].in;
  const bool crosses_a_boundary =
      reaction.site == Site::tip || (from == Compartment::bulk && reaction.site != Site::bulk);
  return crosses_a_boundary ? kind::velocity : kind::rate;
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

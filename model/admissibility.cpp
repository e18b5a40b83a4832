#include "model/admissibility.h"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "model/errors.h"
#include "model/markov_chain.h"
#include "model/reachability.h"
#include "model/thermodynamics.h"

namespace filapol {
namespace {

// Products of a few parameters must stay far from overflow and underflow.
constexpr double smallest_magnitude = 1e-50;
constexpr double largest_magnitude = 1e50;

constexpr double largest_crowded_peclet = 1e7;

std::string_view what_to_give(Range range) {
  switch (range) {
    case Range::positive: return "a finite number above 0";
    case Range::positive_or_infinite: return "a number above 0, or inf";
    case Range::non_negative: return "a finite number, 0 or above";
    case Range::any_sign: return "a finite number";
  }
  return {};
}

std::string_view fault_of(Range range, double value) {
  if (std::isnan(value)) return "is not a number";
  if (value < 0 && range != Range::any_sign) return "is negative";
  if (std::isinf(value) && range != Range::positive_or_infinite) return "is infinite";
  const bool may_vanish = range == Range::non_negative || range == Range::any_sign;
  if (value == 0 && !may_vanish) return "leaves the equations without a unique solution";
  return {};
}

Objection not_unique(const Cell& cell, const std::vector<std::vector<int>>& sets) {
  constexpr std::array compartments{"the cytosol", "the filament", "the membrane"};
  const Network& network = *cell.network;
  std::vector<std::string> places;
  for (const std::vector<int>& set : sets) {
    std::vector<std::string> members;
    members.reserve(set.size());
    for (const int n : set)
      members.push_back(cell.paper ? compartments.at(n) : network.states[n].name);
    places.push_back(fmt::format("{}", fmt::join(members, " with ")));
  }
  std::vector<std::string_view> zero_rates;
  for (const Network::Reaction& reaction : network.reactions) {
    for (const Formula* rate : {&reaction.forward, &reaction.backward}) {
      for (const int slot : rate->slots()) {
        const std::string_view name = network.keys[slot].name;
        if (cell.values[slot] == 0 && std::ranges::count(zero_rates, name) == 0)
          zero_rates.push_back(name);
      }
    }
  }
  const std::string fault = fmt::format(
      "the steady state is not unique: no protein can pass between {}, so the outcome depends on "
      "the start.",
      fmt::join(places, " and "));
  if (zero_rates.empty()) {
    const std::string& origin = network.states[sets[1][0]].origin;
    return {{},
            (origin.empty() ? "" : origin + ": ") + fault +
                " Add a reaction that leads out of one of them."};
  }
  return {zero_rates, fmt::format("with {} = 0 {} Make one of these rates positive.",
                                  fmt::join(zero_rates, " = "), fault)};
}

std::optional<Objection> find_paper_objection(const Parameters& p) {
  if (p.step > 0.5) {
    return Objection{
        {"step"},
        fmt::format(
            "step = {0} um is far longer than any motor's. Give its unit, as in \"{0} nm\".",
            p.step)};
  }
  if (has_exclusion(p) && std::abs(p.v_F) * p.L / p.D_F > largest_crowded_peclet) {
    return Objection{{"v_F", "L", "D_F"},
                     fmt::format("with exclusion, the front of a jam would be too thin for a mesh "
                                 "to follow. Keep |v_F| L / D_F below {:g}.",
                                 largest_crowded_peclet)};
  }
  if (has_exclusion(p) && p.k_FB == 0 && p.u_FM == 0) {
    return Objection{{"k_FB", "u_FM"},
                     "with k_FB = u_FM = 0 nothing leaves the filament, and exclusion has no "
                     "steady state to find but a full one. Make one of these rates positive."};
  }
  return std::nullopt;
}

/// Checks the numbers that the formulas of a declared network give.
class FormulaChecker {
 public:
  explicit FormulaChecker(const Cell& cell) : cell_(cell) {}

  std::optional<Objection> run() {
    for (const Network::Protein& protein : cell_.network->proteins) {
      check(protein, protein.is_concentration ? "concentration" : "copies", protein.amount,
            protein.amount.evaluate(cell_.values), Range::non_negative);
    }
    for (int n = 0; n < std::ssize(cell_.species); ++n) check_state(n);
    for (const Deposit& deposit : cell_.start) check_start(deposit);
    for (std::size_t n = 0; const Network::Reaction& declared : cell_.network->reactions) {
      const Reaction& reaction = cell_.reactions[n++];
      check(declared, "forward", declared.forward, reaction.forward, Range::non_negative);
      if (!declared.is_balanced)
        check(declared, "backward", declared.backward, reaction.backward, Range::non_negative);
      check(declared, "drive", declared.drive, reaction.drive, Range::any_sign);
      check_zone(declared, declared.zone.width, reaction.zone, reaction.site, 1,
                 "turn the reaction off by its rate");
    }
    if (first_) return first_;
    if (std::optional<std::string> fault = why_unbalanced(cell_)) return Objection{{}, *fault};
    for (std::size_t n = 0; const Network::Reaction& declared : cell_.network->reactions) {
      const Reaction& reaction = cell_.reactions[n++];
      if (!declared.is_balanced || reaction.forward == 0) continue;
      if (!(reaction.backward > 1e-150 && reaction.backward < largest_magnitude)) {
        object(declared, declared.drive,
               fmt::format("the balanced rate, {:.3g}, is too extreme to compute with. Check that "
                           "the drives are in k_BT.",
                           reaction.backward));
      }
    }
    return first_;
  }

 private:
  /// The message starts with the entry's origin, and ends with the values that its formula reads.
  void object(const auto& entry, const Formula& formula, const std::string& fault) {
    if (first_) return;
    std::vector<std::string> values;
    for (const int slot : formula.slots()) {
      if (slot < std::ssize(cell_.values))
        values.push_back(
            fmt::format("{} = {}", cell_.network->keys[slot].name, cell_.values[slot]));
    }
    const std::string source =
        fmt::format(R"( It is "{}", with {}.)", formula.text(), fmt::join(values, ", "));
    first_ = {{},
              fmt::format("{}{}in {}, {}{}", entry.origin, entry.origin.empty() ? "" : ": ",
                          entry.name, fault, values.empty() ? "" : source)};
  }

  void check(const auto& entry, std::string_view key, const Formula& formula, double value,
             Range range) {
    if (const auto objection = find_objection(key, range, value))
      object(entry, formula, objection->message);
  }

  void check_state(int n) {
    const Network::State& state = cell_.network->states[n];
    const auto& [in, D, v] = cell_.species[n];
    check(state, "D", state.D, D,
          in == Compartment::bulk ? Range::positive_or_infinite : Range::positive);
    check(state, "v", state.v, v, Range::any_sign);
    check(state, share_key, state.share, state.share.evaluate(cell_.values), Range::non_negative);
    if (!state.capacity) return;
    check(state, "capacity", *state.capacity, cell_.capacity, Range::positive_or_infinite);
    if (std::isfinite(cell_.capacity) && molecules_per_amount(cell_) == 0)
      object(state, {},
             "capacity turns exclusion on, which needs the amount of protein too. Add a table "
             "[proteins], or copies under [parameters].");
    if (has_exclusion(cell_) && std::abs(v) * cell_.L / D > largest_crowded_peclet)
      object(state, state.v,
             fmt::format("the front of a jam would be too thin for a mesh to follow. With a "
                         "capacity, keep |v| L / D below {:g}.",
                         largest_crowded_peclet));
  }

  void check_start(const Deposit& deposit) {
    const Network::State& state = cell_.network->states[deposit.species];
    const Site site = site_in(state.in);
    check_zone(state, state.start.width, deposit.zone, site, halves(cell_), "leave it out");
    if (deposit.amount < 0)
      object(state, {},
             "less than nothing is left at the start, since other states take more than all of its "
             "protein. Lower their shares.");
    if (deposit.species == cell_.crowded && has_exclusion(cell_) &&
        occupancy_per_density(cell_) * halves(cell_) * deposit.amount >
            size_within({.L = last_z(cell_)}, site, deposit.zone))
      object(state, state.share,
             "the start would fill the filament beyond its capacity. Let less of the protein begin "
             "there.");
  }

  /// The zone's coordinate runs through so many `halves`.
  void check_zone(const auto& entry, const Formula& width, const Zone& zone, Site site, int halves,
                  std::string_view alternative) {
    check(entry, "zone", width, zone.width, Range::any_sign);
    const auto [first, middle] = extent_of(site, cell_);
    const double last = halves > 1 ? 2 * middle - first : middle;
    constexpr double thinnest = 1e-7;  // of the cell, which meshes can still resolve
    const bool is_empty = zone.form == Zone::Form::within ? zone.width < first + thinnest * last
                          : zone.form == Zone::Form::beyond
                              ? zone.width > (1 - thinnest) * last
                              : zone.form == Zone::Form::gaussian &&
                                    zone.width < std::max(first / 10, thinnest * last);
    if (!is_empty) return;
    object(entry, width,
           fmt::format("the zone {} = {:g} um is empty, since {} runs from {:g} to {:g} um there. "
                       "Widen the zone, or {}.",
                       zone_names.at(std::size_t(zone.form)), zone.width,
                       site == Site::membrane ? "x" : "z", first, last, alternative));
  }

  const Cell& cell_;
  std::optional<Objection> first_;
};

std::optional<Objection> find_objection_to_amounts(const Cell& cell) {
  const auto reads_copies = [](const Formula& formula) {
    return std::ranges::count(formula.slots(), Network::copies) > 0;
  };
  const Network& network = *cell.network;
  if (cell.counts_molecules && cell.values[Network::copies] != 0 &&
      std::ranges::none_of(network.proteins, reads_copies, &Network::Protein::amount) &&
      std::ranges::none_of(network.derived_parameters, reads_copies,
                           &Network::Definition::formula)) {
    return Objection{{"copies"},
                     fmt::format(R"(this case takes its amounts from [proteins], so copies or a )"
                                 R"(concentration would change nothing here. Give {0} its own )"
                                 R"(parameter, as in {0} = {{ copies = "N" }}, and set that.)",
                                 network.proteins[0].name)};
  }
  if (total_amount(cell) > 0) return std::nullopt;
  return Objection{{},
                   fmt::format("the cell has no protein at all. Give {} some copies.",
                               network.proteins[0].name)};
}

std::optional<Objection> find_objection_to_whole_rod(const Cell& cell) {
  if (cell.mirror) return std::nullopt;
  if (!is_rod(cell)) {
    return Objection{{},
                     "mirror = false solves both poles of a rod, and a dish has only one. Set "
                     "shape = \"rod\", or mirror = true."};
  }
  const std::vector<bool> occupied = occupied_species(cell);
  for (const auto& [amount, counts] : cell.proteins) {
    bool can_cross = amount == 0;
    for (std::size_t n = 0; n < counts.size(); ++n)
      can_cross |= counts[n] > 0 && occupied[n] && cell.species[n].in != Compartment::filament;
    if (can_cross) continue;
    return Objection{{},
                     "the steady state is not unique: a protein ends on the filaments alone, and "
                     "cannot pass from one to the other. Let it unbind, or set mirror = true."};
  }
  return std::nullopt;
}

}  // namespace

std::optional<Objection> find_objection(std::string_view name, Range range, double value) {
  if (const std::string_view fault = fault_of(range, value); !fault.empty()) {
    return Objection{{name},
                     fmt::format("{} = {} {}. Give {}.", name, value, fault, what_to_give(range))};
  }
  const double magnitude = std::abs(value);
  if (std::isnormal(value) ? magnitude < smallest_magnitude || magnitude > largest_magnitude
                           : std::fpclassify(value) == FP_SUBNORMAL) {
    return Objection{{name},
                     fmt::format("{} = {} is too extreme to compute with. Keep its size between "
                                 "{} and {}.",
                                 name, value, smallest_magnitude, largest_magnitude)};
  }
  return std::nullopt;
}

std::optional<Objection> find_objection(const Cell& cell) {
  for (const int slot : cell.slots_in_use()) {
    const Key& key = cell.network->keys[slot];
    std::optional<Objection> objection = find_objection(key.name, key.range, cell.values[slot]);
    if (objection && cell.is_derived(slot)) {
      const auto& [formula, unit, origin] = cell.network->text.parameters.at(key.name);
      objection->message = fmt::format(R"({}{}{} It is "{}".)", origin, origin.empty() ? "" : ": ",
                                       objection->message, formula);
    }
    if (objection) return objection;
  }
  if (cell.R <= cell.r) {
    return Objection{{"R", "r"},
                     fmt::format("R = {} um does not exceed r = {} um. Make the cell's radius R "
                                 "larger than the filament's radius r.",
                                 cell.R, cell.r)};
  }
  if (auto objection = cell.paper ? find_paper_objection(*cell.paper) : FormulaChecker(cell).run())
    return objection;
  if (auto objection = find_objection_to_amounts(cell)) return objection;
  if (is_first_order(cell)) {
    if (const auto sets = closed_sets(cell); sets.size() > 1) return not_unique(cell, sets);
  } else if (conserves_more_than_proteins(cell)) {
    return Objection{
        {},
        "the steady state is not unique: the reactions that can run conserve more than "
        "the amount of each protein, as when two states of one never exchange. Add a "
        "reaction between them, or make a rate positive that is 0. If two states are "
        "different molecules, declare each as a protein."};
  }
  return find_objection_to_whole_rod(cell);
}

void require_admissible(const Cell& cell) {
  if (const auto objection = find_objection(cell)) throw InputError(objection->message);
}

const Parameters& require_paper_model(const Cell& cell, std::string_view method) {
  if (!cell.paper) {
    throw InputError(fmt::format(
        "{} knows only the paper's model, and this case declares its own states and reactions. Use "
        "solve, which takes any network, and D = inf for a well-mixed bulk.",
        method));
  }
  if (is_paper_model(*cell.paper)) return *cell.paper;
  if (!has_exclusion(cell))
    throw InputError(fmt::format("{} knows only the paper's parameters. Use solve.", method));
  throw InputError(fmt::format(
      "{} does not apply with exclusion. Use solve, or turn exclusion off with --set capacity=inf.",
      method));
}

void require_observable(const Cell& cell, Observable id, std::string_view origin) {
  if (id == Observable::tip_occupancy && !has_exclusion(cell)) {
    throw InputError(fmt::format(
        "{}: only exclusion has a tip_occupancy. Give the case copies and a capacity.", origin));
  }
  if ((id == Observable::motor_atp_per_protein || id == Observable::motor_atp_per_second) &&
      cell.paper.value().step == 0) {
    throw InputError(fmt::format("{}: {} needs the step of the motors. Add --set step=8nm.", origin,
                                 cell.info(id).name));
  }
  if (cell.copies == 0 && counts_all_copies(cell.info(id))) {
    throw InputError(fmt::format(
        "{}: {} counts the whole cell, and needs the amount of protein. Add --set copies=1e5.",
        origin, cell.info(id).name));
  }
}

}  // namespace filapol

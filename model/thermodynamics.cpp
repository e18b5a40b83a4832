#include "model/thermodynamics.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "model/markov_chain.h"

namespace filapol {
namespace {

/// The product of the rates along a path, to twice the precision and without overflow. It is
/// (high + low) · 2^exponent.
struct RateProduct {
  double high = 1, low = 0;
  int exponent = 0;

  /// `direction` is 1 for the rates along the path, and −1 for those against it.
  RateProduct(const Cell& cell, std::span<const Step> path, int direction) {
    for (const auto [n, sign] : path) {
      const Reaction& reaction = cell.reactions[n];
      int power = 0;
      const double rate =
          std::frexp(sign * direction > 0 ? reaction.forward : reaction.backward, &power);
      const double product = high * rate;
      low = std::fma(high, rate, -product) + low * rate;
      high = product;
      exponent += power;
    }
  }
};

/// ln of the rates along a path over those against it, to rounding however near it is to 0.
double log_ratio(const Cell& cell, std::span<const Step> path) {
  const RateProduct along(cell, path, 1);
  const RateProduct against(cell, path, -1);
  const int shift = along.exponent - against.exponent;
  const double rough = std::log(along.high / against.high) + shift * std::numbers::ln2;
  if (!(std::abs(rough) < 0.5)) return rough;
  return std::log1p(((std::ldexp(along.high, shift) - against.high) +
                     (std::ldexp(along.low, shift) - against.low)) /
                    against.high);
}

double drive_along(const Cell& cell, std::span<const Step> path) {
  double sum = 0;
  for (const auto [n, sign] : path) sum += sign * cell.reactions[n].drive;
  return sum;
}

Cycle close_cycle(const Cell& cell, const SpanningForest& forest, int chord) {
  Cycle cycle{forest.path(cell.reactions[chord].to, cell.reactions[chord].from)};
  cycle.steps.insert(cycle.steps.begin(), {chord, 1});
  cycle.affinity = log_ratio(cell, cycle.steps);
  cycle.drive = drive_along(cell, cycle.steps);
  // Decimal rates that balance on paper rarely do in binary.
  double roundings = std::max(8.0, 8.0 / 3 * double(cycle.steps.size()));
  for (const Step& step : cycle.steps)
    roundings += 4 * std::abs(cell.reactions[step.reaction].drive);
  if (std::abs(cycle.affinity - cycle.drive) <= roundings * std::numeric_limits<double>::epsilon())
    cycle.affinity = cycle.drive;
  return cycle;
}

struct CycleBasis {
  SpanningForest forest;
  std::vector<int> chords;  ///< the reactions that each close a cycle
};

/// By Kruskal's algorithm, over the reactions whose rank is not negative, lowest first.
template <class Rank>
CycleBasis cycle_basis(const Cell& cell, const Rank& rank_of) {
  CycleBasis basis{SpanningForest(cell.species.size())};
  for (int rank = 0; rank < 3; ++rank) {
    for (int n = 0; n < std::ssize(cell.reactions); ++n) {
      if (rank_of(n) == rank && !basis.forest.join(n, cell.reactions[n].from, cell.reactions[n].to))
        basis.chords.push_back(n);
    }
  }
  std::ranges::sort(basis.chords);
  return basis;
}

/// Among the reactions whose two rates are given.
CycleBasis basis_of_given_rates(const Cell& cell) {
  return cycle_basis(cell, [&](int n) {
    return cell.reactions[n].is_two_way() && !cell.network->reactions[n].is_balanced ? 0 : -1;
  });
}

/// A cycle that makes the ΔG along a path ambiguous. It shares a reaction with the path, or with a
/// cycle that does, and so on.
std::optional<Cycle> find_contradiction(const Cell& cell, const CycleBasis& basis,
                                        std::span<const Step> path) {
  std::vector<Cycle> cycles;
  for (const int chord : basis.chords) cycles.push_back(close_cycle(cell, basis.forest, chord));
  if (std::ranges::none_of(cycles, uses_undeclared_fuel)) return std::nullopt;
  std::set<int> reached;
  for (const Step& step : path) reached.insert(step.reaction);
  const auto is_reached = [&](const Step& step) { return reached.contains(step.reaction); };
  const auto touches = [&](const Cycle& cycle) {
    return std::ranges::any_of(cycle.steps, is_reached);
  };
  for (auto next = cycles.begin();
       (next = std::ranges::find_if(cycles, touches)) != cycles.end();) {
    if (uses_undeclared_fuel(*next)) return *next;
    for (const Step& step : next->steps) reached.insert(step.reaction);
    cycles.erase(next);
  }
  return std::nullopt;
}

bool needs_balancing(const Cell& cell, int reaction) {
  return cell.network->reactions[reaction].is_balanced && cell.reactions[reaction].forward != 0;
}

}  // namespace

void set_balanced_rates(Cell& cell) {
  if (std::ranges::none_of(cell.network->reactions, &Network::Reaction::is_balanced)) return;
  const SpanningForest forest = basis_of_given_rates(cell).forest;
  for (int n = 0; n < std::ssize(cell.reactions); ++n) {
    if (!needs_balancing(cell, n)) continue;
    Reaction& reaction = cell.reactions[n];
    reaction.backward = NAN;
    if (!forest.connects(reaction.to, reaction.from)) continue;
    const std::vector<Step> back = forest.path(reaction.to, reaction.from);
    const RateProduct along(cell, back, 1);
    const RateProduct against(cell, back, -1);
    reaction.backward = std::ldexp(reaction.forward * along.high / against.high *
                                       std::exp(-reaction.drive - drive_along(cell, back)),
                                   along.exponent - against.exponent);
  }
}

std::optional<std::string> why_unbalanced(const Cell& cell) {
  const Network& network = *cell.network;
  std::optional<CycleBasis> basis;
  for (int n = 0; n < std::ssize(cell.reactions); ++n) {
    if (!needs_balancing(cell, n)) continue;
    if (!basis) basis = basis_of_given_rates(cell);
    const Network::Reaction& reaction = network.reactions[n];
    const std::string subject =
        fmt::format(R"({}backward = "balanced" of {} needs the free energy between {} and {})",
                    reaction.origin.empty() ? "" : reaction.origin + ": ", reaction.name,
                    network.states[reaction.from].name, network.states[reaction.to].name);
    if (!basis->forest.connects(reaction.from, reaction.to)) {
      return subject +
             ", and no chain of reactions whose two rates are given and above 0 joins "
             "them. Give its backward rate as a number or a formula.";
    }
    if (const std::optional<Cycle> cycle =
            find_contradiction(cell, *basis, basis->forest.path(reaction.from, reaction.to))) {
      return fmt::format(
          "{}, and the given rates contradict each other about it: the cycle {} has an affinity of "
          R"({:.7g} k_BT, but drives of {:.7g}. Declare its drive, or make one of its rates "balanced".)",
          subject, names_of(*cycle, network), cycle->affinity, cycle->drive + 0.0);
    }
  }
  return std::nullopt;
}

std::vector<Cycle> find_cycles(const Cell& cell) {
  const CycleBasis basis = cycle_basis(cell, [&](int n) {
    const Reaction& reaction = cell.reactions[n];
    return reaction.is_off() ? -1 : !reaction.is_two_way() ? 2 : reaction.drive != 0 ? 1 : 0;
  });
  std::vector<Cycle> cycles;
  for (const int chord : basis.chords) cycles.push_back(close_cycle(cell, basis.forest, chord));
  return cycles;
}

bool uses_undeclared_fuel(const Cycle& cycle) {
  constexpr double negligible = 1e-6;  // k_BT
  return std::isfinite(cycle.affinity) && std::abs(cycle.affinity - cycle.drive) > negligible;
}

std::string names_of(const Cycle& cycle, const Network& network) {
  std::vector<std::string_view> names;
  for (const Step& step : cycle.steps) names.emplace_back(network.reactions[step.reaction].name);
  return fmt::format("{}", fmt::join(names, ", "));
}

bool is_bridge(const Cell& cell, int reaction) {
  return std::ranges::none_of(cell.cycles, [&](const Cycle& cycle) {
    return std::ranges::count(cycle.steps, reaction, &Step::reaction) > 0;
  });
}

// With all its rates above 0, this tree is that of `find_cycles`.
std::vector<double> balanced_densities(const Cell& cell) {
  const SpanningForest forest = cycle_basis(cell, [&](int n) {
                                  return !cell.network->reactions[n].is_reversible ? -1
                                         : cell.reactions[n].drive != 0            ? 1
                                                                                   : 0;
                                }).forest;
  std::vector densities(cell.species.size(), 1.0);
  for (int n = 1; n < std::ssize(densities); ++n) {
    if (!forest.connects(0, n)) return {};
    for (const auto [reaction, sign] : forest.path(0, n)) {
      densities[n] *=
          cell.transition({reaction, sign}).rate / cell.transition({reaction, -sign}).rate;
      if (!(densities[n] > 1e-160 && densities[n] < 1e160)) return {};
    }
  }
  return densities;
}

bool runs_one_way(const Cell& cell, int reaction) {
  const Reaction& one = cell.reactions[reaction];
  return !one.is_two_way() && !one.is_off() &&
         occupied_species(cell)[one.forward > 0 ? one.from : one.to];
}

Drives drives_of(const Cell& cell) {
  Drives drives{std::ranges::any_of(cell.species, [](const Species& one) { return one.v != 0; })};
  for (const Cycle& cycle : cell.cycles) {
    drives.binding |= std::isfinite(cycle.affinity) && cycle.affinity != 0;
    for (const Step& step : cycle.steps)
      drives.binding = drives.binding || runs_one_way(cell, step.reaction);
  }
  return drives;
}

double total_drive(const Cell& cell) {
  double sum = 0;
  for (const Species& one : cell.species) sum += one.v == 0 ? 0 : std::abs(one.v) * cell.L / one.D;
  for (const Cycle& cycle : cell.cycles)
    sum += std::isfinite(cycle.affinity) ? std::abs(cycle.affinity) : 0;
  for (int n = 0; n < std::ssize(cell.reactions); ++n) {
    if (runs_one_way(cell, n)) return std::numeric_limits<double>::infinity();
  }
  return sum;
}

}  // namespace filapol

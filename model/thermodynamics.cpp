#include "model/thermodynamics.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "model/network_units.h"
#include "model/reachability.h"

namespace filapol {
namespace {

/// The product of the rates along a path, to twice the precision and without overflow. It is
/// (high + low) · 2^exponent.
struct RateProduct {
  double high = 1, low = 0;
  int exponent = 0;

  /// `direction` is 1 for the rates along the path, and −1 for those against it. Of the factors
  /// 2πr, it has only those that the other direction lacks.
  RateProduct(const Cell& cell, std::span<const Step> path, int direction) {
    int circumferences = 0;
    for (const auto [n, times] : path) {
      const Reaction& reaction = cell.reactions[n];
      const int way = times * direction > 0 ? 1 : -1;
      multiply(way > 0 ? reaction.forward : reaction.backward, std::abs(times));
      for (const int sign : {1, -1}) {
        if (gains_circumference(reaction.site, reaction.used(sign * way), cell.species))
          circumferences += sign * std::abs(times);
      }
    }
    multiply(filament_circumference(cell), circumferences);
  }

  void multiply(double rate, int times) {
    for (int n = 0; n < times; ++n) {
      int power = 0;
      const double fraction = std::frexp(rate, &power);
      const double product = high * fraction;
      low = std::fma(high, fraction, -product) + low * fraction;
      exponent += power;
      high = std::frexp(product, &power);
      low = std::ldexp(low, -power);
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
  for (const auto [n, times] : path) sum += times * cell.reactions[n].drive;
  return sum;
}

std::optional<std::vector<Step>> steps_round(const Cell& cell, const ReactionBasis& basis,
                                             int chord) {
  return basis.cycle(chord, cell.reactions[chord].changes());
}

Cycle close_cycle(const Cell& cell, const ReactionBasis& basis, int chord) {
  Cycle cycle{steps_round(cell, basis, chord).value()};
  cycle.affinity = log_ratio(cell, cycle.steps);
  cycle.drive = drive_along(cell, cycle.steps);
  // Decimal rates that balance on paper rarely do in binary.
  double roundings = std::max(8.0, 8.0 / 3 * double(cycle.steps.size()));
  for (const auto [n, times] : cycle.steps) {
    roundings += 4 * (std::abs(times) - 1 + std::abs(times * cell.reactions[n].drive));
    cycle.varies = cycle.varies || cell.reactions[n].varies();
  }
  if (std::abs(cycle.affinity - cycle.drive) <= roundings * std::numeric_limits<double>::epsilon())
    cycle.affinity = cycle.drive;
  return cycle;
}

struct CycleBasis {
  ReactionBasis tree;
  std::vector<int> chords;  ///< the reactions that each close a cycle
};

/// By Kruskal's algorithm, over the reactions whose rank is not negative, lowest first.
template <class Rank>
CycleBasis cycle_basis(const Cell& cell, const Rank& rank_of) {
  CycleBasis basis{ReactionBasis(cell.species.size())};
  for (int rank = 0; rank < 3; ++rank) {
    for (int n = 0; n < std::ssize(cell.reactions); ++n) {
      if (rank_of(n) == rank && !basis.tree.add(n, cell.reactions[n].changes()))
        basis.chords.push_back(n);
    }
  }
  std::ranges::sort(basis.chords);
  return basis;
}

/// Among the reactions whose two rates are given, and in a constant ratio.
CycleBasis basis_of_given_rates(const Cell& cell) {
  return cycle_basis(cell, [&](int n) {
    const Reaction& reaction = cell.reactions[n];
    return reaction.is_two_way() && !reaction.is_balanced && !reaction.varies() ? 0 : -1;
  });
}

/// A cycle that makes the ΔG along a path ambiguous. It shares a reaction with the path, or with a
/// cycle that does, and so on.
std::optional<Cycle> find_contradiction(const Cell& cell, const CycleBasis& basis,
                                        std::span<const Step> path) {
  std::vector<Cycle> cycles;
  for (const int chord : basis.chords) cycles.push_back(close_cycle(cell, basis.tree, chord));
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
  return cell.reactions[reaction].is_balanced && cell.reactions[reaction].forward != 0;
}

}  // namespace

void set_balanced_rates(Cell& cell) {
  if (std::ranges::none_of(cell.reactions, &Reaction::is_balanced)) return;
  const ReactionBasis tree = basis_of_given_rates(cell).tree;
  for (int n = 0; n < std::ssize(cell.reactions); ++n) {
    if (!needs_balancing(cell, n)) continue;
    double& backward = cell.reactions[n].backward = NAN;
    const std::optional<std::vector<Step>> steps = steps_round(cell, tree, n);
    if (!steps) continue;
    backward = 1;  // so that it is missing from the product
    const RateProduct along(cell, *steps, 1);
    const RateProduct against(cell, *steps, -1);
    const double power =
        std::ldexp(along.high / against.high * std::exp(-drive_along(cell, *steps)),
                   along.exponent - against.exponent);
    backward = std::pow(power, 1.0 / steps->front().times);
  }
}

std::optional<std::string> why_unbalanced(const Cell& cell) {
  const Network& network = *cell.network;
  std::optional<CycleBasis> basis;
  for (int n = 0; n < std::ssize(cell.reactions); ++n) {
    if (!needs_balancing(cell, n)) continue;
    if (!basis) basis = basis_of_given_rates(cell);
    const Network::Reaction& reaction = network.reactions[n];
    const auto side = [&](int direction) {
      std::vector<std::string_view> names;
      for (const int state : reaction.used(direction))
        names.emplace_back(network.states[state].name);
      return fmt::to_string(fmt::join(names, " + "));
    };
    const std::string subject = fmt::format(
        R"({}backward = "balanced" of {} needs the free energy between {} and {})",
        reaction.origin.empty() ? "" : reaction.origin + ": ", reaction.name, side(1), side(-1));
    const std::optional<std::vector<Step>> steps = steps_round(cell, basis->tree, n);
    if (!steps) {
      return subject +
             ", and no chain of reactions whose two rates are given and above 0 joins "
             "them. Give its backward rate as a number or a formula.";
    }
    if (const std::optional<Cycle> cycle = find_contradiction(cell, *basis, *steps)) {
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
  for (const int chord : basis.chords) cycles.push_back(close_cycle(cell, basis.tree, chord));
  return cycles;
}

bool uses_undeclared_fuel(const Cycle& cycle) {
  constexpr double negligible = 1e-6;  // k_BT
  return !cycle.varies && std::isfinite(cycle.affinity) &&
         std::abs(cycle.affinity - cycle.drive) > negligible;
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
  const CycleBasis basis = cycle_basis(cell, [&](int n) {
    return !cell.reactions[n].is_reversible ? -1 : cell.reactions[n].drive != 0 ? 1 : 0;
  });
  std::vector densities(cell.species.size(), 1.0);
  for (int n = 1; n < std::ssize(densities); ++n) {
    // The cycle that a step from this species to the first would close is the path back to it.
    const auto steps = basis.tree.cycle(-1, std::array{Change{n, -1}, Change{0, 1}});
    if (!steps) return {};
    for (const auto [reaction, sign] : std::span(*steps).subspan(1)) {
      densities[n] *= cell.rate(reaction, sign) / cell.rate(reaction, -sign);
      if (!(densities[n] > 1e-160 && densities[n] < 1e160)) return {};
    }
  }
  return densities;
}

bool runs_one_way(const Cell& cell, int reaction) {
  const Reaction& one = cell.reactions[reaction];
  return !one.is_two_way() && !one.is_off() &&
         can_run(cell, reaction, one.forward > 0 ? 1 : -1, occupied_species(cell));
}

Drives drives_of(const Cell& cell) {
  Drives drives{std::ranges::any_of(cell.species, [](const Species& one) { return one.v != 0; })};
  drives.binding = std::ranges::any_of(cell.reactions, &Reaction::varies);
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

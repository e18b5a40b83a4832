#include "model/stability.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "model/reachability.h"

namespace filapol {
namespace {

/// The species on which the flux of a direction depends, besides the mass action of the one that
/// reacts. There is no such list unless it changes a single molecule.
std::optional<std::vector<int>> influences_on(const Reaction& reaction, int direction) {
  const std::vector<Change> changes = reaction.changes();
  const auto used = std::ranges::find(changes, -direction, &Change::count);
  if (changes.size() != 2 || used == changes.end()) return std::nullopt;
  std::vector<int> others = reaction.used(direction);
  std::erase(others, used->species);
  if (const RateLaw& law = reaction.law(direction))
    others.insert(others.end(), law->slots().begin(), law->slots().end());
  return others;
}

/// To three digits, and without an exponent while that is short.
std::string in_seconds(double time) {
  const double step = std::pow(10, std::floor(std::log10(time)) - 2);
  return fmt::format("{:g} s", step * std::round(time / step));
}

std::string advice_on(const Mode& mode, const Geometry& cell) {
  if (mode.order > 0)
    return "What it turns into is not symmetric about the axis, and so is beyond this solver.";
  if (mode.odd) {
    return "To see what happens instead, set mirror = false, and give a state a `start` at one "
           "pole.";
  }
  return fmt::format("To see what happens instead, evolve it from {} `start`.",
                     is_whole_rod(cell) ? "a slightly uneven" : "a slightly different");
}

}  // namespace

const Mode& Stability::leading() const {
  const auto rate = [](const Mode& mode) { return mode.growth_rate.value; };
  return modes.at(std::ranges::max_element(modes, {}, rate) - modes.begin());
}

bool has_feedback(const Cell& cell) {
  if (is_first_order(cell)) return false;
  const auto& states = cell.network->states;
  if (std::ranges::any_of(states, [](const auto& state) { return state.of.size() > 1; }))
    return true;
  Successors acts_on(cell.proteins.size());
  for (const Reaction& reaction : cell.reactions) {
    for (const int direction : {1, -1}) {
      if ((direction > 0 ? reaction.forward : reaction.backward) == 0) continue;
      const std::optional<std::vector<int>> others = influences_on(reaction, direction);
      if (!others) return true;
      const int changed = states[reaction.changes().front().species].of.front();
      for (const int other : *others) acts_on[states[other].of.front()][changed] = true;
    }
  }
  for (std::size_t n = 0; const auto& affected : transitive_closure(std::move(acts_on))) {
    if (affected[n++]) return true;
  }
  return false;
}

std::string name_of_mode(int order, bool odd, const Geometry& cell) {
  return fmt::format("the {}mode of order {}",
                     odd                     ? "odd "
                     : is_mirrored_rod(cell) ? "even "
                                             : "",
                     order);
}

std::string effect_of_mode(int order, bool odd, const Geometry& cell) {
  if (order == 0) {
    return odd                  ? "one pole gains what the other loses"
           : is_whole_rod(cell) ? "the pattern changes alike all round the axis"
                                : "the pattern changes but keeps its symmetry";
  }
  return (order == 1 ? "the pattern shifts to one side of the axis"
                     : fmt::format("the pattern breaks into {} peaks round the axis", order)) +
         (odd ? ", in opposite ways at the two poles" : "");
}

std::string verdict_on(const Stability& stability, const Geometry& cell) {
  const Mode& mode = stability.leading();
  const auto [rate, error] = mode.growth_rate;
  std::string subject = fmt::format("{}, in which {}", name_of_mode(mode.order, mode.odd, cell),
                                    effect_of_mode(mode.order, mode.odd, cell));
  if (mode.frequency > 0)
    subject += fmt::format(", to and fro every {}", in_seconds(1 / mode.frequency));
  if (!stability.stable) {
    return fmt::format(
        "this steady state is unstable, so no cell would keep it. What grows fastest is {}. It "
        "grows e-fold in {}. {}",
        subject, in_seconds(1 / rate), advice_on(mode, cell));
  }
  if (std::ranges::all_of(stability.modes, &Mode::fades)) {
    return fmt::format(
        "this steady state is stable. The slowest disturbance is {}. It fades e-fold in {}.",
        subject, in_seconds(-1 / rate));
  }
  return fmt::format(
      "this steady state is too near a threshold to tell whether it is stable. The leading "
      "disturbance is {}. Its growth rate is {:.2g} ± {:.2g} /s.",
      subject, rate, error);
}

Warnings stability_warnings(const Stability& stability, const Geometry& cell) {
  if (std::ranges::all_of(stability.modes, &Mode::fades)) return {};
  return {{stability.stable ? "stability_unknown" : "unstable", verdict_on(stability, cell)}};
}

}  // namespace filapol

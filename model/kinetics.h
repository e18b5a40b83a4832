#pragma once

#include <optional>
#include <vector>

#include "model/cell.h"

// The law of mass action, over plain numbers or dual ones. In the templates, density(species) gives
// the densities at one place.

namespace filapol {

/// A law reads a density that has overshot zero as zero. If it is then undefined, as a / (a + b) is
/// where both are empty, it reads a trace of each instead.
template <class Number, class Density>
Number evaluate_law(const Formula& law, const Density& density) {
  const auto with_trace = [&](double trace) {
    const auto leaf = [&](const Formula::Node& node) -> Number {
      if (node.operation != Formula::Operation::name) return Number(node.number);
      const Number read = density(law.slots()[node.name]);
      return read < 0 ? Number(trace) : Number(read + trace);
    };
    return law.fold<Number>(leaf, [](Formula::Operation operation, const Number& a,
                                     const Number& b) { return operate(operation, a, b); });
  };
  const Number value = with_trace(0);
  return value < INFINITY && value > -INFINITY ? value : with_trace(1e-30);
}

/// The flux of one direction of a reaction, per size of its site and without its zone. With
/// exclusion, each molecule that it puts on the filament needs a free site.
///
/// If one reactant is `left_out`, this is the flux over that density.
template <class Number, class Density>
Number one_way_flux(const Cell& cell, int reaction, int direction, const Density& density,
                    std::optional<int> left_out = {}) {
  const Reaction& one = cell.reactions[reaction];
  const double rate = cell.rate(reaction, direction);
  Number flux(rate);
  if (rate == 0) return flux;
  int negatives = 0;
  for (const int species : one.used(direction)) {
    if (species == left_out) {
      left_out.reset();
      continue;
    }
    const Number read = density(species);
    negatives += read < 0 ? 1 : 0;
    flux *= read;
  }
  // Two densities that have overshot zero must not drive each other further down.
  if (negatives > 0 && negatives % 2 == 0) flux *= -1.0;
  if (const RateLaw& law = one.law(direction)) flux *= evaluate_law<Number>(*law, density);
  for (int n = 0; has_exclusion(cell) && n < direction * one.change_of(cell.crowded); ++n)
    flux *= Number(1 - occupancy_per_density(cell) * density(cell.crowded));
  return flux;
}

/// Turns a direction off if its law is zero at any density, and gives the two directions one law if
/// theirs differ only by a factor. The cell must have its typical densities.
void simplify_laws(Reaction& reaction, const Cell& cell);

/// What one direction of a reaction does to one of its reactants. Its flux, per size of its site,
/// is rate × zone × the density of `from`.
struct Transition {
  int reaction{}, sign{};  ///< that direction: 1 for forward, and −1 for backward
  int from{}, to{};        ///< `to` is the first product that takes any of its molecules
  Site site{};
  Zone zone;
  double rate{};  ///< with any factor 2πr, and at the typical densities of all else
};

/// Those with a rate above 0. Exclusion is left out.
std::vector<Transition> transitions_of(const Cell& cell);

/// Whether two species hold molecules of the same protein.
bool share_a_protein(const Cell& cell, int a, int b);

}  // namespace filapol

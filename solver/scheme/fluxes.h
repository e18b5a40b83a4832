#pragma once

#include <array>

#include "solver/scheme/layout.h"
#include "solver/scheme/small_vector.h"

// The three kinds of flux. Each gives its `flux` at a state, and calls visit(Index, ∂ flux / ∂x) in
// `for_each_derivative`, where terms for the same unknown are to be summed.

namespace filapol {

/// What moves the protein in a flux: the drift and diffusion of a species, or a reaction. Each has
/// its part in the entropy production.
struct Process {
  bool is_reaction{};
  int subject{};  ///< the position of that species or reaction in the cell

  bool operator==(const Process&) const = default;
};

/// It leaves one volume and enters another. That of a reaction counts forward.
struct Flux {
  Process process{};
  Index from{}, to{};
  /// The free energy, in k_BT, that a drive spends on each protein that passes.
  double work{};
};

/// Diffusion across the face between two neighbouring volumes.
struct Face : Flux {
  double conductance{};

  [[nodiscard]] double flux(const State& x, const GhostedVector* /*sources*/ = nullptr) const {
    return conductance * (x.values[from] - x.values[to]);
  }

  template <class Visit>
  void for_each_derivative(const Visit& visit) const {
    visit(from, conductance);
    visit(to, -conductance);
  }
};

/// A reaction at one node, with its two rates per scaled unknown.
struct Exchange : Flux {
  double forward{}, backward{};
  /// forward − backward. It is worked out by hand, because the difference would leave rounding
  /// where detailed balance leaves nothing.
  double at_equilibrium{};

  [[nodiscard]] double flux(const State& x, const GhostedVector* /*sources*/ = nullptr) const {
    return x.offset * at_equilibrium + forward * x.values[from] - backward * x.values[to];
  }

  template <class Visit>
  void for_each_derivative(const Visit& visit) const {
    visit(from, forward);
    visit(to, -backward);
  }
};

struct Term {
  Index index{};
  double weight{};
};

/// A quantity that is linear in a few densities, and in the sources of two volumes. Both are
/// scaled.
struct LinearForm {
  SmallVector<Term, 4> densities{};
  std::array<Term, 2> sources{};
  double at_equilibrium{};  ///< the value when every scaled density is 1, worked out by hand

  void add(Index index, double weight) {
    for (Term& term : densities) {
      if (term.index == index) return void(term.weight += weight);
    }
    densities.grow() = {index, weight};
  }

  void add(const Exchange& exchange, double factor) {
    add(exchange.from, factor * exchange.forward);
    add(exchange.to, -factor * exchange.backward);
    at_equilibrium += factor * exchange.at_equilibrium;
  }

  /// Adds a form that has the same unknowns in the same order.
  void operator+=(const LinearForm& alike) {
    for (std::size_t n = 0; n < densities.size(); ++n)
      densities[n].weight += alike.densities[n].weight;
    for (std::size_t n = 0; n < sources.size(); ++n) sources[n].weight += alike.sources[n].weight;
    at_equilibrium += alike.at_equilibrium;
  }

  void operator*=(double factor) {
    for (Term& term : densities) term.weight *= factor;
    for (Term& term : sources) term.weight *= factor;
    at_equilibrium *= factor;
  }

  [[nodiscard]] double evaluate(const State& x, const GhostedVector* created = nullptr) const {
    double sum = x.offset * at_equilibrium;
    for (const auto& [index, weight] : densities) {
      if (weight != 0) sum += weight * x.values[index];
    }
    for (const auto& [index, weight] : sources) {
      if (weight != 0 && created != nullptr) sum += weight * (*created)[index];
    }
    return sum;
  }
};

/// A flux on the filament, from the local solution between two nodes. Diffusion across the same
/// face is part of it, so that it is netted with the drift before they reach a residual: in the
/// pile-up the two cancel almost completely.
struct Transfer : Face {
  LinearForm rest;
  double travel{};  ///< how far it takes a protein along the filament, toward the membrane

  [[nodiscard]] double flux(const State& x, const GhostedVector* sources = nullptr) const {
    return Face::flux(x) + rest.evaluate(x, sources);
  }

  template <class Visit>
  void for_each_derivative(const Visit& visit) const {
    Face::for_each_derivative(visit);
    for (const auto& [index, weight] : rest.densities) visit(index, weight);
  }
};

}  // namespace filapol

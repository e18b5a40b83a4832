#pragma once

#include <array>
#include <utility>
#include <vector>

#include "solver/scheme/layout.h"
#include "solver/scheme/small_vector.h"

// The four kinds of flux. Each has
//
//     flux(x, sources)             its value at a state;
//     for_each_end(visit)          which calls visit(Index, the molecules that it takes there);
//     for_each_derivative(visit)   which calls visit(Index, a term of ∂ flux / ∂x).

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

  template <class Visit>
  void for_each_end(const Visit& visit) const {
    visit(from, 1.0);
    visit(to, -1.0);
  }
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

/// A first-order reaction at one node, with its two rates per scaled unknown.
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
    if (forward != 0) visit(from, forward);
    if (backward != 0) visit(to, -backward);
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
  double constant{};
  double at_equilibrium{};  ///< the value when every scaled density is 1, worked out by hand

  void add(Index index, double weight) {
    for (Term& term : densities) {
      if (term.index == index) return void(term.weight += weight);
    }
    densities.grow() = {index, weight};
  }

  [[nodiscard]] double evaluate(const State& x, const GhostedVector* created = nullptr) const {
    double sum = constant + x.offset * at_equilibrium;
    for (const auto& [index, weight] : densities) sum += weight * x.values[index];
    for (const auto& [index, weight] : sources) {
      if (weight != 0 && created != nullptr) sum += weight * (*created)[index];
    }
    return sum;
  }
};

[[gnu::always_inline]] inline void add_to(LinearForm& sum, double factor, const LinearForm& form) {
  if (factor == 0) return;
  for (const auto& [index, weight] : form.densities) sum.add(index, factor * weight);
  for (std::size_t n = 0; n < form.sources.size(); ++n) {
    if (const auto [index, weight] = form.sources[n]; weight != 0)
      sum.sources[n] = {index, sum.sources[n].weight + factor * weight};
  }
  sum.constant += factor * form.constant;
  sum.at_equilibrium += factor * form.at_equilibrium;
}

/// Motion along the filament, from the local solution between two nodes. Diffusion across the same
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

/// Any reaction at one node, counted forward.
struct Turnover {
  Process process{};
  SmallVector<Term, 2> ends{};
  double work{};  ///< as in a Flux
  LinearForm net{};

  [[nodiscard]] double flux(const State& x, const GhostedVector* sources = nullptr) const {
    return net.evaluate(x, sources);
  }

  template <class Visit>
  void for_each_end(const Visit& visit) const {
    for (const auto& [index, taken] : ends) visit(index, taken);
  }

  template <class Visit>
  void for_each_derivative(const Visit& visit) const {
    for (const auto& [index, weight] : net.densities) visit(index, weight);
  }
};

/// Fluxes that take too long to work out each time that they are visited.
struct FluxList {
  std::vector<Transfer> transfers;
  std::vector<Turnover> turnovers;
  /// The parts of ∫ f dz that go with the transfers, each with its species.
  std::vector<std::pair<int, LinearForm>> amounts;
};

}  // namespace filapol

#pragma once

#include <array>

#include "solver/scheme/layout.h"

namespace filapol {

/// What moves the protein in a flux. Each has its part in the entropy production.
enum class Process {
  filament_motion,
  filament_binding,
  hand_over,
  membrane_diffusion,
  membrane_binding,
  bulk_diffusion
};

/// Diffusion across the face between two neighbouring volumes.
struct Face {
  Process process{};
  Index from{}, to{};
  double conductance{};
  /// The free energy, in k_BT, that a drive spends on each protein that passes.
  double work{};

  [[nodiscard]] double flux(const State& x, const GhostedVector* /*sources*/ = nullptr) const {
    return conductance * (x.values[from] - x.values[to]);
  }

  /// Calls visit(Index, ∂ flux / ∂x). Terms for the same unknown are to be summed.
  template <class Visit>
  void for_each_derivative(const Visit& visit) const {
    visit(from, conductance);
    visit(to, -conductance);
  }
};

struct Term {
  Index index{};
  double weight{};
};

/// A quantity that is linear in a few densities, and in the sources of a few volumes.
struct LinearForm {
  std::array<Term, 4> densities{};
  std::array<Term, 2> sources{};
  /// The value when every scaled density is 1. It is worked out by hand, because the sum of the
  /// weights would leave rounding where detailed balance leaves nothing.
  double at_equilibrium{};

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

/// A flux that involves drift or a reaction. Diffusion across the same face is part of it, so that
/// the two are netted before they reach a residual: in the pile-up they cancel almost completely.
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

#pragma once

#include <array>

#include "solver/scheme/state.h"

namespace filapol {

/// Diffusion between two neighbouring volumes.
struct Face {
  Index from{};
  Index to{};
  double conductance{};

  [[nodiscard]] double flux(const State& x) const {
    return conductance * (x.values[from] - x.values[to]);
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
  double constant{};  ///< of a tangent to a flux that is not linear

  [[nodiscard]] double evaluate(const State& x,
                                const GhostedVector* source_densities = nullptr) const {
    double sum = x.offset * at_equilibrium + constant;
    for (const auto& [index, weight] : densities) {
      if (weight != 0) sum += weight * x.values[index];
    }
    for (const auto& [index, weight] : sources) {
      if (weight != 0 && source_densities != nullptr) sum += weight * (*source_densities)[index];
    }
    return sum;
  }

  /// Changes the slope in one of the densities, but not the value at `x`.
  void tilt(std::size_t term, double slope, const State& x) {
    densities[term].weight += slope;
    constant -= slope * x.values[densities[term].index];
  }
};

/// A flux that involves drift or a reaction. Diffusion across the same face is part of it, so that
/// the two are netted before they reach a balance: in the pile-up they cancel almost completely.
struct Transfer {
  Face link;
  LinearForm rest;
  /// The free energy, in k_BT, that the drive spends on each protein that passes.
  double work{};

  [[nodiscard]] double flux(const State& x, const GhostedVector* source_densities = nullptr) const {
    return link.flux(x) + rest.evaluate(x, source_densities);
  }
};

}  // namespace filapol

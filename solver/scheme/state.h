#pragma once

#include "solver/scheme/layout.h"

namespace filapol {

/// The scaled densities that one process can see, each as `offset` + `values[i]`. Near equilibrium
/// the offset is 1, so that a departure of 1e-15 keeps all its digits. Far from it the offset is 0,
/// so that a density of 1e-15 does.
struct State {
  GhostedVector values;
  double offset = 0;

  [[nodiscard]] double density(Index i) const { return offset + values[i]; }
};

inline State without_offset(State x) {
  for (const Index i : x.values.indices()) x.values[i] += x.offset;
  return {std::move(x.values)};
}

}  // namespace filapol

#pragma once

#include <vector>

#include "solver/scheme/discretisation.h"

namespace filapol {

/// The linear equations of a few labelled molecules of the observed protein, in a steady state that
/// they do not change. Each reaction moves them at the rates that this crowd gives it.
///
/// They are those of a first-order cell with one protein, against a Background. Its unknowns have
/// the values of the crowd's if every molecule is labelled.
struct Tracer {
  /// On one process.
  Tracer(const Discretisation& crowded, const State& crowd);

  /// The unknowns of the crowd that are the tracer's too.
  [[nodiscard]] State part_of(const State& whole, const Layout& layout) const;
  /// The reverse: puts a multiple of a state of the tracer in their place.
  void put(const State& labelled, double factor, State& whole, const Layout& layout) const;

  std::vector<int> species;  ///< the position of each in the crowd's cell
  Discretisation scheme;
};

}  // namespace filapol

#pragma once

#include <functional>

#include "model/result.h"

namespace filapol::test {

/// A network whose numbers all stand in its text, in a cell of this geometry.
Cell cell_of(const NetworkText& text, const Geometry& geometry);

struct DrawnNetwork {
  NetworkText text;
  Geometry geometry;

  [[nodiscard]] Cell cell() const { return cell_of(text, geometry); }
};

/// For use within a RapidCheck property: two to five states in any compartments, with zones, in
/// either shape. A tree of reactions has given rates, and the others are balanced. If it is to be
/// `driven`, those have a drive, and the states on the filament a speed.
DrawnNetwork draw_network(bool driven);

/// The same with two proteins, of which the first has those states. The second forms dimers, and
/// pairs with the first in two ways, one of which has a Hill function. If it is `driven`, a state
/// on the filament may have a capacity.
DrawnNetwork draw_nonlinear_network(bool driven);

/// Runs a property on one in `divisor` of the usual number of cases, since each takes sparse LU.
void check_fewer(int divisor, const std::function<void()>& property);

inline Estimate named(const Result& result, const std::string& name) {
  return result.observables.at(result.cell.network->observable_named(name).value());
}

inline bool overlap(Estimate a, Estimate b) {
  return std::abs(a.value - b.value) <= a.error + b.error;
}

}  // namespace filapol::test

#pragma once

#include "model/cell.h"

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

}  // namespace filapol::test

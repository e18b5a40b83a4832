#pragma once

#include <span>

#include "model/parameters.h"

namespace filapol {

/// A key whose parameter is `scale` times it, or `scale` over it.
struct StandIn {
  Key key;
  double (*scale)(const Parameters&);
  bool is_inverse = false;
};

/// In the order in which they can be worked out: the groups need the rates that measurements give,
/// and delta needs those that beta and gamma give.
std::span<const StandIn> paper_stand_ins();

/// The number of proteins in the whole cell for a concentration of 1 nM in its cytosol.
double copies_per_nanomolar(const Geometry& g);

}  // namespace filapol

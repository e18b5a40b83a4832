#pragma once

#include <algorithm>
#include <vector>

#include "mesh/axis.h"
#include "model/network.h"

// A zone on an axis. The zone's coordinate is `shift` ahead of the axis's.

namespace filapol {

/// Its mean over interval i, to second order.
inline double zone_on_interval(const Zone& zone, const Axis& axis, int i, double shift = 0) {
  const double lower = axis.nodes[i];
  const double upper = axis.nodes[i + 1];
  if (!zone.has_edge()) return zone.at(shift + (lower + upper) / 2);
  const double within = std::clamp((zone.width - shift - lower) / (upper - lower), 0.0, 1.0);
  return zone.form == Zone::Form::within ? within : 1 - within;
}

/// The size of each volume, weighted by the zone.
inline std::vector<double> sizes_within(const Zone& zone, const Axis& axis, double shift = 0) {
  if (zone.form == Zone::Form::everywhere) return axis.sizes;
  std::vector<double> sizes(axis.sizes.size());
  for (int i = 0; i < axis.intervals(); ++i) {
    for (int end = 0; end < 2; ++end)
      sizes[i + end] += axis.halves[i][end] * zone_on_interval(zone, axis, i, shift);
  }
  return sizes;
}

}  // namespace filapol

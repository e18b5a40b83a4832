#pragma once

#include <span>

#include "io/report/figure.h"
#include "io/store/listing.h"

// One number against another, over the points or frames of one or more results.

namespace filapol {

/// A number that a record may have.
struct PointValue {
  std::string name;
  std::string label;                               ///< of an axis, with the unit
  std::function<Estimate(const Json& record)> of;  ///< NaN if it has none
};

/// An observable, a key, or "time".
PointValue point_value(const std::string& name, Shape shape);

struct PointSet {
  std::string name;  ///< empty if it is the only one
  Listing records;
  Shape shape{};
};

/// The part of `place_of` that changes along the curves of a listing, or nothing.
std::string running_key(const Listing& records);

/// Records are joined along x if that is one of their varied keys, and else along the running key.
/// There is nothing to draw if none has both numbers.
std::optional<Figure> plot_points(const std::string& y, const std::string& x,
                                  std::span<const PointSet> sets);

}  // namespace filapol

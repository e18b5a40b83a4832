#pragma once

#include <span>

#include "model/figure.h"
#include "studies/report.h"

// One number against another, over the points or frames of one or more results.

namespace filapol {

/// A number that a point may have.
struct PointValue {
  std::string name;
  std::string label;                               ///< of an axis, with the unit
  std::function<Estimate(const PointReport&)> of;  ///< NaN if it has none
};

/// An observable, a key, or "time". If the report's network has none of that name, the label is
/// empty.
PointValue point_value(const std::string& name, const Report& report);

struct PointSet {
  std::string name;  ///< empty if it is the only one
  PointList points;
  const Report& report;  ///< that they belong to
};

/// The part of their `place` that changes along the curves of some points, or nothing.
std::string running_key(const PointList& points);

/// Points are joined along x if that is one of their varied keys, and else along the running key.
/// There is nothing to draw if none has both numbers.
std::optional<Figure> plot_points(const std::string& y, const std::string& x,
                                  std::span<const PointSet> sets);

/// What the labels of a row call its cell, such as the name of a strain. It may be empty.
std::string name_from_labels(std::span<const std::string> labels);
std::string name_from_labels(const PointReport& point);

}  // namespace filapol

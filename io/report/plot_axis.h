#pragma once

#include <cmath>
#include <limits>
#include <string>
#include <vector>

#include "model/figure.h"

// The range and the ticks of an axis, whatever draws it.

namespace filapol {

/// The extent of the values that an axis can show.
struct Extent {
  double least = std::numeric_limits<double>::infinity();
  double most = -std::numeric_limits<double>::infinity();

  void include(double value, const PlotAxis& axis);
};

/// The range to show, with `margin` as a share of it beyond the data. Whatever the data and the
/// axis ask for, it is finite and not empty, and on a logarithmic axis positive.
Extent range_of(const PlotAxis& axis, Extent data, double margin);

struct Tick {
  double position{};
  std::string label;  ///< such as "0.25" or "6×10⁻⁵"
};

/// That of the widest label, in pixels.
double width_of_ticks(const std::vector<Tick>& ticks);

/// A few round values in the range. Side by side, their labels fit into a `width` in pixels.
std::vector<Tick> ticks_of(const PlotAxis& axis, Extent range, double width = INFINITY);

/// A number as it is typeset, with − for a leading hyphen.
std::string with_minus_sign(const std::string& number);

/// A colour scale for values of both signs, which may differ by decades: asinh(value / unit). It is
/// linear within `unit` of zero, and logarithmic beyond.
struct SignedScale {
  explicit SignedScale(const std::vector<double>& values);

  double unit = 1;
  double reach = 1;         ///< the largest size of a value
  std::vector<Tick> ticks;  ///< at values, not at their colours
};

}  // namespace filapol

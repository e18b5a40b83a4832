#include "mesh/axis.h"

#include <cmath>
#include <numbers>
#include <utility>

#include "model/errors.h"

namespace filapol {
namespace {

/// What an interval contributes to the volumes at its two ends, and how well it connects them.
struct IntervalMetrics {
  double lower_size;
  double upper_size;
  double conductance;
};

IntervalMetrics straight_interval(double lower, double upper) {
  const double width = upper - lower;
  return {width / 2, width / 2, 1 / width};
}

IntervalMetrics ring(double inner, double outer) {
  const double area = std::numbers::pi * (outer - inner) * (outer + inner);
  const double log_ratio = std::log1p((outer - inner) / inner);
  // The share inside the face is 1/x − 1/(eˣ − 1), which cancels for thin rings.
  const double x = 2 * log_ratio;
  const double share =
      x < 0.02 ? 0.5 - x / 12 * (1 - x * x / 60 * (1 - x * x / 42)) : 1 / x - 1 / std::expm1(x);
  return {share * area, (1 - share) * area, 2 * std::numbers::pi / log_ratio};
}

IntervalMetrics ring_of_a_solid(double inner, double outer) {
  const double face = (inner + outer) / 2;
  const double half = std::numbers::pi * (outer - inner) / 2;
  return {half * (face + inner), half * (outer + face),
          2 * std::numbers::pi * face / (outer - inner)};
}

Axis make_axis(std::vector<double> nodes, IntervalMetrics (*measure)(double, double)) {
  Axis axis{.nodes = std::move(nodes), .sizes = {0}, .conductances = {}};
  for (std::size_t i = 1; i < axis.nodes.size(); ++i) {
    if (!(axis.nodes[i] > axis.nodes[i - 1])) {
      throw Unsolvable("the mesh is finer than double precision can represent");
    }
    const IntervalMetrics interval = measure(axis.nodes[i - 1], axis.nodes[i]);
    axis.sizes.back() += interval.lower_size;
    axis.sizes.push_back(interval.upper_size);
    axis.conductances.push_back(interval.conductance);
    axis.halves.push_back({interval.lower_size, interval.upper_size});
  }
  return axis;
}

}  // namespace

Axis straight_axis(std::vector<double> nodes) {
  return make_axis(std::move(nodes), straight_interval);
}

Axis radial_axis(std::vector<double> nodes) {
  const auto measure = nodes.front() > 0 ? ring : ring_of_a_solid;
  return make_axis(std::move(nodes), measure);
}

Axis with_side_wall(Axis cap, const Axis& z) {
  const double radius = cap.nodes.back();
  const double circumference = 2 * std::numbers::pi * radius;
  cap.sizes.back() += circumference * z.sizes[0];
  for (int i = 0; i < z.intervals(); ++i) {
    cap.nodes.push_back(radius + z.nodes[i + 1]);
    cap.sizes.push_back(circumference * z.sizes[i + 1]);
    cap.conductances.push_back(circumference * z.conductances[i]);
    cap.halves.push_back({circumference * z.halves[i][0], circumference * z.halves[i][1]});
  }
  return cap;
}

}  // namespace filapol

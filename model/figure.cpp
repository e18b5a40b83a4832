#include "model/figure.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <limits>
#include <stdexcept>

namespace filapol {

void require_drawable(const Figure& figure) {
  if (figure.curves.empty() && figure.bars.empty() && !figure.map && !figure.diagram)
    throw std::runtime_error(
        "an earlier version stored only its SVG, so the result must be computed again");
  const auto is_whole = [](const Curve& curve) {
    const std::size_t count = curve.x.size();
    return curve.y.size() == count && (curve.error.empty() || curve.error.size() == count) &&
           curve.upper.size() == (curve.stroke == Stroke::band ? count : 0);
  };
  const auto fills_its_grid = [](const HeatMap& map) {
    const std::size_t columns = map.x_edges.size() - 1;
    const std::size_t rows = map.y_edges.size() - 1;
    return map.x_edges.size() > 1 && map.y_edges.size() > 1 &&
           map.values.size() == columns * rows &&
           (!map.has_contours() || (map.x.size() == columns && map.y.size() == rows));
  };
  const auto has_no_path = [](const Diagram::Arrow& arrow) { return arrow.path.empty(); };
  // The name becomes part of a path and of a script.
  const auto suits_a_name = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '_' || c == '-' || c == '.';
  };
  if (!std::ranges::all_of(figure.name, suits_a_name) ||
      !std::ranges::all_of(figure.curves, is_whole) ||
      (figure.map && !fills_its_grid(*figure.map)) ||
      (figure.diagram && std::ranges::any_of(figure.diagram->arrows, has_no_path)))
    throw std::runtime_error("its data are damaged, so the result must be computed again");
}

Stroke stroke_of(std::size_t n, Stroke at_first) {
  return std::array{at_first, Stroke::dashed, Stroke::dotted}.at(n / palette.size() % 3);
}

Figure without_noise(Figure figure) {
  if (!figure.y.logarithmic) return figure;
  bool any = false;
  for (Curve& curve : figure.curves) {
    for (std::size_t n = 0; n < curve.error.size(); ++n) {
      if (curve.error[n] <= curve.y[n] / 2) continue;
      any = any || curve.y[n] + curve.error[n] > figure.y.from.value_or(0);
      curve.y[n] = std::numeric_limits<double>::quiet_NaN();
    }
  }
  if (any) figure.caption += " Values that are lost in their errors are left out.";
  return figure;
}

bool spans_decades(const std::vector<double>& values) {
  double least = std::numeric_limits<double>::infinity();
  double most = 0;
  for (const double value : values) {
    if (!std::isfinite(value)) continue;
    least = std::min(least, value);
    most = std::max(most, value);
  }
  return least > 0 && most > 50 * least;
}

void fit_scales(Figure& figure) {
  std::vector<double> x;
  std::vector<double> y;
  for (const Curve& curve : figure.curves) {
    x.insert(x.end(), curve.x.begin(), curve.x.end());
    y.insert(y.end(), curve.y.begin(), curve.y.end());
  }
  figure.x.logarithmic = spans_decades(x);
  figure.y.logarithmic = spans_decades(y);
}

}  // namespace filapol
